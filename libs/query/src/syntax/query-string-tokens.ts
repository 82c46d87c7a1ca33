import type { AnnalError } from '#errors';
import { queryError } from '../query-error';

export type TokenKind =
  | 'and'
  | 'or'
  | 'not'
  | 'plus'
  | 'open'
  | 'close'
  | 'colon'
  | 'boost'
  | 'tilde'
  | 'word'
  /** `+`, `-` or `!` before a space, where it is only text. */
  | 'sign'
  | 'prefix'
  | 'wildcard'
  | 'quoted'
  | 'regexp'
  | 'range'
  | 'end';

export interface QueryToken {
  kind: TokenKind;
  /** Without quotes, slashes or a leading `^` or `~`, and still escaped. */
  text: string;
  /** In UTF-16 units. */
  position: number;
}

const WORD_START = String.raw`(?:[^ \t\n\r\u3000+\-!():^\[\]"{}~*?\\/]|\\[^])`;
const WORD_PART = String.raw`(?:${WORD_START}|[+-])`;
const QUOTED = String.raw`"((?:[^"\\]|\\[^])*)"`;

/** The first rule that fits gives the token, whose text is the rule's first group. */
const RULES: [TokenKind, RegExp][] = (
  [
    ['word', String.raw`((?:${WORD_START}|[*?])(?:${WORD_PART}|[*?])*)`],
    ['sign', String.raw`([+\-!])[ \t\n\r\u3000]`],
    ['plus', String.raw`(\+)`],
    ['not', '([-!])'],
    ['open', String.raw`(\()`],
    ['close', String.raw`(\))`],
    ['colon', '(:)'],
    ['boost', String.raw`\^(\d+(?:\.\d+)?)`],
    ['tilde', `~(${WORD_PART}*)`],
    ['quoted', QUOTED],
    ['regexp', String.raw`/((?:[^/\\]|\\[^])*)/`],
    ['range', String.raw`([\[{](?:"(?:[^"\\]|\\[^])*"|[^\]}"])*[\]}])`],
  ] satisfies [TokenKind, string][]
).map(([kind, source]) => [kind, new RegExp(source, 'y')]);

const SPACE = /[ \t\n\r\u3000]*/y;
const OPERATORS = new Map<string, TokenKind>([
  ['AND', 'and'],
  ['&&', 'and'],
  ['OR', 'or'],
  ['||', 'or'],
  ['NOT', 'not'],
]);

export function syntaxError(position: number, problem: string): AnnalError {
  return queryError(
    `cannot read the query string at character ${position + 1}: ${problem}. ` +
      'To search for a special character, put a backslash before it',
  );
}

/** Cuts a text in Lucene's query syntax into tokens. The last is always `end`. */
export function tokenize(text: string): QueryToken[] {
  const tokens: QueryToken[] = [];
  for (let position = skipSpace(text, 0); position < text.length;) {
    const [token, length] = readToken(text, position);
    tokens.push(token);
    position = skipSpace(text, position + length);
  }
  return [...tokens, { kind: 'end', text: '', position: text.length }];
}

/** Drops the backslashes, and reads `\u00e9`. */
export function unescape(text: string): string {
  return text.replace(/\\(?:u([0-9a-fA-F]{4})|([^]))/g, (_, code?: string, letter: string = '') =>
    code ? String.fromCharCode(parseInt(code, 16)) : letter,
  );
}

/** Makes every special character plain. */
export function escape(text: string): string {
  return text.replace(/[\\+\-!():^[\]"{}~*?|&/]/g, '\\$&');
}

function skipSpace(text: string, position: number): number {
  SPACE.lastIndex = position;
  SPACE.test(text);
  return SPACE.lastIndex;
}

function readToken(text: string, position: number): [token: QueryToken, length: number] {
  for (const [kind, rule] of RULES) {
    rule.lastIndex = position;
    const found = rule.exec(text);
    if (found)
      return [
        { kind: kind === 'word' ? kindOfWord(found[1]) : kind, text: found[1], position },
        found[0].length,
      ];
  }
  throw syntaxError(position, `the ${text[position]} is out of place, or is not completed`);
}

function kindOfWord(word: string): TokenKind {
  const bare = word.replace(/\\[^]/g, '_');
  const firstWildcard = bare.search(/[*?]/);
  if (firstWildcard < 0) return OPERATORS.get(word) ?? 'word';
  return firstWildcard > 0 && firstWildcard === bare.length - 1 && bare.endsWith('*') ? 'prefix' : 'wildcard';
}
