/** Takes tokens in order of position, from 0. Offsets count UTF-16 units of the original text. */
export type TokenSink = (term: string, position: number, start: number, end: number) => void;

export interface Analyzer {
  /**
   * Feeds the tokens of `text` to `sink`, and gives the number of positions used, trailing gaps included.
   * It never throws, since replay must not fail on a document that was accepted.
   */
  analyze(text: string, sink: TokenSink): number;
}
