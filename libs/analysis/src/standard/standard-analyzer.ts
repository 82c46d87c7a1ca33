import type { AsciiTokens, TokenSink } from '../analyzer';
import { Chain } from '../chain';
import { LOWERCASE } from '../filters/term-filters';
import { lowerCase } from '../letter-case';
import { createToken, streamOf, type Tokenizer } from '../parts';
import { scanAscii } from './ascii-scanner';
import { WordScanner } from './word-scanner';

/** In UTF-16 units. Lucene's tokenizers cut a longer run into several tokens. */
export const DEFAULT_MAX_TOKEN_LENGTH = 255;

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
    const lowered = lowerCase(text);
    const tokens = this.scanAscii(text);
    if (tokens) {
      // The sink may analyse some other text, which would overwrite them.
      const bounds = tokens.bounds.slice(0, 2 * tokens.count);
      for (let i = 0; i < bounds.length; i += 2)
        sink(lowered.slice(bounds[i], bounds[i + 1]), i / 2, bounds[i], bounds[i + 1]);
      return bounds.length / 2;
    }
    let position = 0;
    for (const word = new WordScanner(text, DEFAULT_MAX_TOKEN_LENGTH); word.next();) {
      sink(lowered.slice(word.start, word.end), position++, word.start, word.end);
    }
    return position;
  }

  scanAscii(text: string): AsciiTokens | undefined {
    return scanAscii(text, DEFAULT_MAX_TOKEN_LENGTH);
  }
}
