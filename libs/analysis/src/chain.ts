import type { Analyzer, Token, TokenSink } from './analyzer';
import { checkCharacterCount, checkTokenCount } from './limits';
import type { CharFilter, FilteredText, Named, TokenFilter, Tokenizer, TokenStream } from './parts';

/** Wide enough that a phrase with any usual slop does not match across two values of an array. */
export const DEFAULT_POSITION_GAP = 100;

export interface ChainParts {
  charFilters: Named<CharFilter>[];
  tokenizer: Named<Tokenizer>;
  filters: Named<TokenFilter>[];
  /** The name of a built-in analyzer, which `_analyze` explains as one step. */
  builtIn?: string;
  positionGap?: number;
}

/** An analyzer that runs character filters, then a tokenizer, then token filters. */
export class Chain implements Analyzer {
  readonly positionGap: number;
  readonly multiplies: boolean;

  constructor(readonly parts: ChainParts) {
    this.positionGap = parts.positionGap ?? DEFAULT_POSITION_GAP;
    this.multiplies = [...parts.charFilters, parts.tokenizer, ...parts.filters].some(
      (step) => step.multiplies,
    );
  }

  analyze(text: string, sink: TokenSink): number {
    const { tokens, positions } = this.stream(text);
    for (const token of tokens) sink(token.term, token.position, token.start, token.end);
    return positions;
  }

  tokens(text: string): Token[] {
    return this.stream(text).tokens;
  }

  normalize(term: string): string {
    for (const { part } of this.parts.charFilters) if (part.normalizes) term = part.apply(term).text;
    for (const { part } of this.parts.filters) term = part.normalize?.(term) ?? term;
    return term;
  }

  stream(text: string): TokenStream {
    let stream = this.tokenize(text);
    for (const { part } of this.parts.filters) {
      stream = part.apply(stream, text.length);
      checkTokenCount(stream.tokens.length);
      checkCharacterCount(stream.tokens.reduce((total, { term }) => total + term.length, 0));
    }
    return stream;
  }

  /** The text as each character filter leaves it. */
  filterText(text: string): FilteredText[] {
    const steps: FilteredText[] = [];
    for (const { part } of this.parts.charFilters) steps.push(part.apply(steps.at(-1)?.text ?? text));
    return steps;
  }

  private tokenize(text: string): TokenStream {
    const steps = this.filterText(text);
    const stream = this.parts.tokenizer.part(steps.at(-1)?.text ?? text);
    for (const step of steps.reverse()) {
      for (const token of stream.tokens) {
        token.start = step.originalOffset(token.start);
        token.end = Math.max(token.start, step.originalOffset(token.end));
      }
    }
    return stream;
  }
}
