/** Takes tokens in order of position, from 0. Offsets count UTF-16 units of the original text. */
export type TokenSink = (term: string, position: number, start: number, end: number) => void;

export interface Token {
  term: string;
  position: number;
  /** How many positions the token spans: more than one for a shingle, or a short synonym beside a long one. */
  positionLength: number;
  start: number;
  end: number;
  /** Lucene's name for the kind of token, such as `<ALPHANUM>`, `word` or `SYNONYM`. */
  type: string;
  /** Whether stemmers must leave the token alone. */
  keyword: boolean;
}

/** Tokens at consecutive positions: token `i` is `bytes` from `bounds[2 * i]` up to `bounds[2 * i + 1]`. */
export interface AsciiTokens {
  /** It goes on for eight bytes past the text, so that a token can be read a word at a time. */
  bytes: DataView;
  bounds: Int32Array;
  count: number;
}

export interface Analyzer {
  /** Positions left free between the values of an array, unless the field's mapping says otherwise. */
  readonly positionGap: number;
  /** Whether even a short text may give too many tokens, or too long ones. */
  readonly multiplies: boolean;
  /**
   * Feeds the tokens of `text` to `sink`, and gives the number of positions used, trailing gaps included.
   * It throws only past the limits on tokens and characters. Replay must not fail, so a write first tries each text
   * that could reach them: a long one, or any if the analyzer `multiplies`.
   */
  analyze(text: string, sink: TokenSink): number;
  /** The same tokens with no strings made, valid until the next call, or none if the text does not allow it. */
  scanAscii?(text: string): AsciiTokens | undefined;
  /** The same tokens in full. Each is an edge of a graph, from `position` to `position + positionLength`. */
  tokens(text: string): Token[];
  /** Applies only the steps that work letter by letter, as prefix, wildcard and fuzzy queries need. */
  normalize(term: string): string;
}

/** Turns a keyword's value into its one term. It throws only past the limit on characters. */
export interface Normalizer {
  normalize(value: string): string;
}
