import type { TokenSink } from '../analyzer';
import { Chain } from '../chain';
import { LOWERCASE } from '../filters/term-filters';
import { lowerCase } from '../letter-case';
import { createToken, streamOf, type Tokenizer } from '../parts';
import { WordScanner } from './word-scanner';

/** In UTF-16 units. Lucene's tokenizers cut a longer run into several tokens. */
export const DEFAULT_MAX_TOKEN_LENGTH = 255;

const LETTER = 1;
const DIGIT = 2;
const UNDERSCORE = 4;
const KINDS = asciiTable([/[a-z]/, LETTER], [/[0-9]/, DIGIT], [/_/, UNDERSCORE]);
/** Between which kinds a punctuation mark stays inside the token. */
const JOINS = asciiTable([/[.']/, LETTER | DIGIT], [/:/, LETTER], [/[,;]/, DIGIT]);

export function standardTokenizer(maxLength = DEFAULT_MAX_TOKEN_LENGTH): Tokenizer {
  return (text) => {
    const tokens = [];
    for (const word = new WordScanner(text, maxLength); word.next();) {
      tokens.push(
        createToken(text.slice(word.start, word.end), tokens.length, word.start, word.end, word.type),
      );
    }
    return streamOf(tokens);
  };
}

/** The standard analyzer with no options. Most text is indexed through it, so it makes no token objects. */
export class StandardAnalyzer extends Chain {
  constructor(name = 'standard') {
    super({
      builtIn: name,
      charFilters: [],
      tokenizer: { name: 'standard', part: standardTokenizer() },
      filters: [{ name: 'lowercase', part: LOWERCASE }],
    });
  }

  override analyze(text: string, sink: TokenSink): number {
    const isAscii = Buffer.byteLength(text) === text.length;
    return isAscii ? analyzeAscii(text.toLowerCase(), sink) : analyzeUnicode(text, 0, 0, sink);
  }
}

function analyzeAscii(lowered: string, sink: TokenSink): number {
  const length = lowered.length;
  let position = 0;
  for (let at = 0; at < length; at++) {
    let previous = KINDS[lowered.charCodeAt(at)];
    if (previous === 0) continue;
    const start = at;
    let kinds = previous;
    for (at++; at < length; at++) {
      const code = lowered.charCodeAt(at);
      const kind = KINDS[code];
      if (kind === 0) {
        const joins = JOINS[code] & previous;
        if (joins === 0 || at + 1 === length || (joins & KINDS[lowered.charCodeAt(at + 1)]) === 0) break;
      } else {
        previous = kind;
        kinds |= kind;
      }
    }
    if (kinds === UNDERSCORE) continue;
    const term = lowered.slice(start, at);
    if (at - start > DEFAULT_MAX_TOKEN_LENGTH) position = analyzeUnicode(term, position, start, sink);
    else sink(term, position++, start, at);
  }
  return position;
}

function analyzeUnicode(text: string, position: number, offset: number, sink: TokenSink): number {
  const lowered = lowerCase(text);
  for (const word = new WordScanner(text, DEFAULT_MAX_TOKEN_LENGTH); word.next();) {
    sink(lowered.slice(word.start, word.end), position++, offset + word.start, offset + word.end);
  }
  return position;
}

function asciiTable(...entries: [RegExp, number][]): Uint8Array {
  return Uint8Array.from({ length: 128 }, (_, code) => {
    return entries.find(([pattern]) => pattern.test(String.fromCharCode(code)))?.[1] ?? 0;
  });
}
