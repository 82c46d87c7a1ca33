import type { Token } from './analyzer';

export interface TokenStream {
  tokens: Token[];
  /** The number of positions used, with the gaps that removed tokens left at the end. */
  positions: number;
}

export interface FilteredText {
  text: string;
  /** Turns an offset in `text` into one in the text before the filter. */
  originalOffset(offset: number): number;
}

export interface CharFilter {
  apply(text: string): FilteredText;
  /** Whether it may stand in a normalizer, and applies to the terms of prefix and wildcard queries. */
  normalizes: boolean;
}

export type Tokenizer = (text: string) => TokenStream;

export interface TokenFilter {
  /** May change the stream that it is given. */
  apply(stream: TokenStream): TokenStream;
  /** Present if the filter may stand in a normalizer, and applies to the terms of prefix and wildcard queries. */
  normalize?(term: string): string;
  /** What a synonym filter further on does with this one when it analyses its rules. By default it applies it. */
  inSynonymRules?: 'skip' | 'refuse' | TokenFilter;
}

export interface Named<Part> {
  name: string;
  part: Part;
}

export function createToken(
  term: string,
  position: number,
  start: number,
  end: number,
  type = 'word',
): Token {
  return { term, position, positionLength: 1, start, end, type, keyword: false };
}

export function streamOf(tokens: Token[]): TokenStream {
  return { tokens, positions: (tokens.at(-1)?.position ?? -1) + 1 };
}
