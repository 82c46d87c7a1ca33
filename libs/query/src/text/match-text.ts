import type { Analyzer } from '#analysis';
import { BooleanQuery } from '../compound/boolean-query';
import { withMinimumShouldMatch } from '../compound/minimum-should-match';
import type { SearchField } from '../fields/search-field';
import { checkClauseCount } from '../limits';
import type { Query } from '../query';
import type { PhraseSlot } from '../sought-text';
import type { MatchType, TextOptions } from './match-options';
import { FieldTarget, type TextTarget } from './text-target';
import { isGraph, readingsOf, slotsOf, stretchesOf, type Edge, type Stretch } from './token-graph';

/** The analyzer that a text goes through. A field without one, such as a number, takes the text whole. */
export function analyzerFor(field: SearchField, type: MatchType, options: TextOptions): Analyzer | undefined {
  const { text } = field.type;
  return options.analyzer ?? (type.startsWith('phrase') ? text?.searchQuoteAnalyzer : text?.searchAnalyzer);
}

/** Analyses a text and looks for it in a field, or in another `target`. A text with no terms gives `zeroTerms`. */
export function matchText(
  field: SearchField,
  type: MatchType,
  text: string,
  options: TextOptions,
  target: TextTarget = new FieldTarget(field, options),
): Query | undefined {
  const whole = { term: text, position: 0, positionLength: 1, end: text.length };
  const tokens = analyzerFor(field, type, options)?.tokens(text) ?? [whole];
  if (tokens.length === 0) return options.zeroTerms;
  // A word with something after it, even a space, has been typed to its end.
  const endsInPrefix =
    type === 'phrase_prefix' || (type === 'words_prefix' && tokens.at(-1)?.end === text.length);
  const builder = new TextQueryBuilder(target, options, endsInPrefix);
  if (type.startsWith('phrase')) return builder.phrase(tokens);
  return withMinimumShouldMatch(builder.words(tokens), options.minimumShouldMatch);
}

class TextQueryBuilder {
  constructor(
    private readonly target: TextTarget,
    private readonly options: TextOptions,
    private readonly endsInPrefix: boolean,
  ) {}

  words(tokens: Edge[]): Query {
    const graph = isGraph(tokens);
    const stretches: Stretch[] = graph ? stretchesOf(tokens) : slotsOf(tokens).map((slot) => ({ slot }));
    checkClauseCount(stretches.length);
    const clauses = stretches.map((stretch, i) => {
      const isPrefix = this.endsInPrefix && i === stretches.length - 1;
      if ('slot' in stretch) return this.word(stretch.slot, isPrefix);
      return new BooleanQuery({ should: stretch.readings.map((slots) => this.synonym(slots, isPrefix)) });
    });
    if (clauses.length === 1 && !graph) return clauses[0];
    return new BooleanQuery(this.options.operator === 'and' ? { must: clauses } : { should: clauses });
  }

  phrase(tokens: Edge[]): Query {
    const slop = this.options.slop ?? 0;
    if (!isGraph(tokens)) return this.phraseOf(slotsOf(tokens), slop, this.endsInPrefix);
    checkClauseCount(tokens.length);
    return new BooleanQuery({
      should: readingsOf(tokens).map((slots) => this.phraseOf(slots, slop, this.endsInPrefix)),
    });
  }

  private word({ terms }: PhraseSlot, isPrefix: boolean): Query {
    if (!isPrefix) return this.target.word(terms);
    const should = terms.map((term) => this.target.prefix(term));
    return should.length === 1 ? should[0] : new BooleanQuery({ should });
  }

  private synonym(slots: PhraseSlot[], isPrefix: boolean): Query {
    if (slots.length === 1) return this.word(slots[0], isPrefix);
    if (this.options.synonymPhrases !== false && !this.endsInPrefix) return this.phraseOf(slots, 0, false);
    return new BooleanQuery({
      must: slots.map((slot, i) => this.word(slot, isPrefix && i === slots.length - 1)),
    });
  }

  private phraseOf(slots: PhraseSlot[], slop: number, isPrefix: boolean): Query {
    if (slots.length === 1 && !isPrefix) return this.target.word(slots[0].terms);
    const placed = slots.map(({ position, terms }, i) => ({
      position: this.options.closeGaps ? i : position - slots[0].position,
      terms,
      ...(isPrefix && i === slots.length - 1 && { prefix: true }),
    }));
    return this.target.phrase(placed, slop);
  }
}
