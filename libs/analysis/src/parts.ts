import type { Token } from './analyzer';
import { checkTokenCount } from './limits';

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
  /** May change the stream that it is given. `textLength` is that of the original text. */
  apply(stream: TokenStream, textLength: number): TokenStream;
  /** Present if the filter may stand in a normalizer, and applies to the terms of prefix and wildcard queries. */
  normalize?(term: string): string;
  /** Whether it sets or heeds `Token.keyword`, which `_analyze` then shows. */
  usesKeyword?: boolean;
  /** What a synonym filter further on does with this one when it analyses its rules. By default it applies it. */
  inSynonymRules?: 'skip' | 'refuse' | TokenFilter;
}

export interface Named<Part> {
  name: string;
  part: Part;
  /** Whether it can make many tokens, or much text, of little. */
  multiplies?: boolean;
}

/** A tokenizer numbers its tokens by `position`, so this is where it is stopped from making too many. */
export function createToken(
  term: string,
  position: number,
  start: number,
  end: number,
  type = 'word',
): Token {
  checkTokenCount(position + 1);
  return { term, position, positionLength: 1, start, end, type, keyword: false };
}

export function streamOf(tokens: Token[]): TokenStream {
  return { tokens, positions: (tokens.at(-1)?.position ?? -1) + 1 };
}

/** How far the token at `index` stands after the one before it: 0 if stacked on it, more than 1 after a gap. */
export function incrementAt(tokens: Token[], index: number): number {
  return tokens[index].position - (index > 0 ? tokens[index - 1].position : -1);
}

/** The positions that removed tokens left free at the end. */
export function trailingGap({ tokens, positions }: TokenStream): number {
  return positions - streamOf(tokens).positions;
}

/** Gives `source` new tokens at new positions, and keeps its trailing gap. */
export function repositioned(source: TokenStream, tokens: Token[]): TokenStream {
  return { tokens, positions: streamOf(tokens).positions + trailingGap(source) };
}
