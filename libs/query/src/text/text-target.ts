import { illegalArgument } from '#errors';
import { boosted } from '../compound/boost-query';
import { bestOf } from '../compound/dis-max-query';
import type { BoostedField } from '../fields/field-list';
import { leniently, type SearchField } from '../fields/search-field';
import { PhraseQuery } from '../phrases/phrase-query';
import type { Query } from '../query';
import type { PhraseSlot } from '../sought-text';
import { BlendedQuery, type BlendedTerm } from '../terms/blended-query';
import { SynonymQuery } from '../terms/synonym-query';
import { prefixPattern } from '../terms/term-pattern';
import { fuzzyWord } from './fuzzy-word';
import { DEFAULT_MAX_EXPANSIONS, type TextOptions } from './match-options';

/** Where the terms of an analysed text are looked for. */
export interface TextTarget {
  /** The terms of one position. */
  word(terms: string[]): Query;
  prefix(term: string): Query;
  phrase(slots: PhraseSlot[], slop: number): Query;
}

export class FieldTarget implements TextTarget {
  constructor(
    private readonly field: SearchField,
    private readonly options: TextOptions,
  ) {}

  word(terms: string[]): Query {
    const { field } = this;
    const { fuzziness, fuzzy } = this.options;
    return this.leniently(() => {
      if (terms.length > 1) {
        return field.hasWords
          ? field.create(() => new SynonymQuery(field.termField, terms))
          : field.terms(terms);
      }
      return fuzziness && fuzzy ? fuzzyWord(field, terms[0], fuzziness, fuzzy) : field.term(terms[0]);
    });
  }

  prefix(term: string): Query {
    if (!this.field.hasWords) return this.word([term]);
    return this.leniently(() =>
      this.field.pattern('prefix', prefixPattern(term), this.options.fuzzy?.rewrite),
    );
  }

  phrase(slots: PhraseSlot[], slop: number): Query {
    const { name, family, text } = this.field.type;
    const hasPositions = text?.indexOptions === 'positions' || text?.indexOptions === 'offsets';
    const create = () => {
      if (family !== 'text' || (slots.length > 1 && !hasPositions)) {
        throw illegalArgument(
          `a phrase needs a text field that is indexed with positions, which [${name}] is not`,
        );
      }
      return new PhraseQuery(
        this.field.termField,
        slots,
        slop,
        this.options.maxExpansions ?? DEFAULT_MAX_EXPANSIONS,
      );
    };
    return this.leniently(() => this.field.create(create));
  }

  private leniently(make: () => Query): Query {
    return leniently(this.options.lenient ?? false, make);
  }
}

/** Several fields with one analyzer, searched as if they were one: `cross_fields`. */
export class BlendedTarget implements TextTarget {
  constructor(
    private readonly fields: BoostedField[],
    private readonly options: TextOptions,
    private readonly tieBreaker: number,
  ) {}

  word(terms: string[]): Query {
    const blended: BlendedTerm[] = [];
    const others: Query[] = [];
    for (const { field, boost } of this.fields) {
      for (const term of terms) {
        const query = new FieldTarget(field, this.options).word([term]);
        if (field.type.family !== 'text' || !field.type.searchable) others.push(boosted(query, boost));
        else blended.push({ field: field.termField, term, boost: boost * field.type.boost });
      }
    }
    if (blended.length > 0) others.push(new BlendedQuery(blended, this.tieBreaker));
    return bestOf(others, this.tieBreaker);
  }

  prefix(term: string): Query {
    return this.inEachField((target) => target.prefix(term));
  }

  phrase(slots: PhraseSlot[], slop: number): Query {
    return this.inEachField((target) => target.phrase(slots, slop));
  }

  private inEachField(make: (target: TextTarget) => Query): Query {
    const queries = this.fields.map(({ field, boost }) =>
      boosted(make(new FieldTarget(field, this.options)), boost),
    );
    return bestOf(queries, this.tieBreaker);
  }
}
