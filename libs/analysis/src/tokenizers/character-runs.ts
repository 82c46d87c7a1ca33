import type { Token } from '../analyzer';
import type { Definition } from '../definition';
import { createToken, streamOf, type Tokenizer } from '../parts';
import { unescapeRule } from '../rules';
import { DEFAULT_MAX_TOKEN_LENGTH } from '../standard/standard-analyzer';

/** In UTF-16 units: Lucene's ceiling for `max_token_length`. */
const MAX_TOKEN_LENGTH_LIMIT = 1024 * 1024;

/** The members of each named class of characters. Java's white space leaves out the no-break spaces. */
export const CHARACTER_CLASSES = new Map([
  ['letter', String.raw`\p{L}`],
  ['digit', String.raw`\p{Nd}`],
  ['whitespace', String.raw`\t-\r\x1c-\x20\u1680\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000`],
  ['punctuation', String.raw`\p{P}`],
  ['symbol', String.raw`\p{S}`],
]);

export function maxTokenLength(definition: Definition): number {
  return definition.integer('max_token_length', DEFAULT_MAX_TOKEN_LENGTH, 1, MAX_TOKEN_LENGTH_LIMIT);
}

/** Writes characters as members of a regular expression's class. */
export function classMembers(characters: string): string {
  return Array.from(characters, (character) => `\\u{${character.codePointAt(0)!.toString(16)}}`).join('');
}

/** Makes a token of each run of `members`, cut where it reaches `maxLength`. */
function runTokenizer(members: string, maxLength: number): Tokenizer {
  const run = new RegExp(`[${members}]{1,${maxLength}}`, 'gu');
  return (text) => {
    const tokens: Token[] = [];
    run.lastIndex = 0;
    for (let match; (match = run.exec(text));) {
      const splitsPair = (match[0].codePointAt(maxLength - 1) ?? 0) > 0xffff;
      const term = match[0].slice(0, splitsPair ? maxLength + 1 : maxLength);
      run.lastIndex = match.index + term.length;
      tokens.push(createToken(term, tokens.length, match.index, run.lastIndex));
    }
    return streamOf(tokens);
  };
}

export function letterTokenizer(): Tokenizer {
  return runTokenizer(CHARACTER_CLASSES.get('letter')!, DEFAULT_MAX_TOKEN_LENGTH);
}

export function whitespaceTokenizer(definition: Definition): Tokenizer {
  return runTokenizer(`^${CHARACTER_CLASSES.get('whitespace')}`, maxTokenLength(definition));
}

export function charGroupTokenizer(definition: Definition): Tokenizer {
  const separators = definition.requiredList('tokenize_on_chars').map((entry) => {
    const named = CHARACTER_CLASSES.get(entry);
    if (named) return named;
    const character = entry.length === 1 ? entry : unescapeRule(entry, definition);
    if (character.length === 1) return classMembers(character);
    const names = [...CHARACTER_CLASSES.keys()].join(', ');
    throw definition.invalid(`[${entry}] in [tokenize_on_chars] must be one character or one of [${names}]`);
  });
  return runTokenizer(`^${separators.join('')}`, maxTokenLength(definition));
}
