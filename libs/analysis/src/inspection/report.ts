import { illegalArgument } from '#errors';
import type { JsonObject } from '#json';
import type { Analyzer, Token } from '../analyzer';
import { Chain, type ChainParts } from '../chain';
import type { AnalyzeRequest } from './request';

/** Writes the answer to `_analyze`. `positionGap` is what lies between two of the texts. */
export class TokenReport {
  constructor(
    private readonly request: AnalyzeRequest,
    private readonly maxTokenCount: number,
    private readonly positionGap: number,
  ) {}

  of(analyzer: Analyzer, name: string): JsonObject {
    if (!this.request.explain) return { tokens: this.tokensOf(analyzer).map(describe) };
    const parts = analyzer instanceof Chain ? analyzer.parts : undefined;
    if (parts && !parts.builtIn) return { detail: this.stepsOf(parts) };
    const step = this.step(parts?.builtIn ?? name, analyzer, parts?.filters ?? []);
    return { detail: { custom_analyzer: false, analyzer: step } };
  }

  private stepsOf(parts: ChainParts): JsonObject {
    const stepAfter = (name: string, filters: ChainParts['filters']) =>
      this.step(name, new Chain({ ...parts, filters }), filters);
    const filtered = this.request.texts.map((text) => new Chain(parts).filterText(text));
    return {
      custom_analyzer: true,
      charfilters: parts.charFilters.map(({ name }, index) => ({
        name,
        filtered_text: filtered.map((steps) => steps[index].text),
      })),
      tokenizer: stepAfter(parts.tokenizer.name, []),
      tokenfilters: parts.filters.map(({ name }, index) =>
        stepAfter(name, parts.filters.slice(0, index + 1)),
      ),
    };
  }

  private step(name: string, analyzer: Analyzer, filters: ChainParts['filters']): JsonObject {
    const { attributes } = this.request;
    const usesKeyword = filters.some(({ part }) => part.usesKeyword);
    const tokens = this.tokensOf(analyzer).map((token) => {
      const wanted = Object.entries(attributesOf(token, usesKeyword)).filter(
        ([key]) => attributes.length === 0 || attributes.includes(key.toLowerCase()),
      );
      return { ...describe(token), ...Object.fromEntries(wanted) };
    });
    return { name, tokens };
  }

  private tokensOf(analyzer: Analyzer): Token[] {
    const tokens: Token[] = [];
    let position = 0;
    let offset = 0;
    for (const text of this.request.texts) {
      let count = tokens.length;
      const positions = analyzer.analyze(text, () => count++);
      if (count > this.maxTokenCount) {
        throw illegalArgument(
          `the text has over ${this.maxTokenCount} tokens; shorten it or raise [index.analyze.max_token_count]`,
        );
      }
      for (const token of analyzer.tokens(text)) {
        tokens.push({
          ...token,
          position: position + token.position,
          start: offset + token.start,
          end: offset + token.end,
        });
      }
      position += positions + this.positionGap;
      offset += text.length + 1;
    }
    return tokens;
  }
}

function describe({ term, start, end, type, position, positionLength }: Token): JsonObject {
  return {
    token: term,
    start_offset: start,
    end_offset: end,
    type,
    position,
    ...(positionLength > 1 && { positionLength }),
  };
}

function attributesOf({ term, keyword, positionLength }: Token, usesKeyword: boolean): JsonObject {
  const bytes = Array.from(Buffer.from(term), (byte) => byte.toString(16)).join(' ');
  return { bytes: `[${bytes}]`, ...(usesKeyword && { keyword }), positionLength, termFrequency: 1 };
}
