import { boosted } from '../compound/boost-query';
import { bestOf } from '../compound/dis-max-query';
import type { Query, ShardSearch, Weight } from '../query';
import type { SoughtText } from '../sought-text';
import { fieldStatistics, type TermField } from './term-field';
import { TermQuery } from './term-query';
import { TermReader } from './term-reader';

export interface BlendedTerm {
  field: TermField;
  term: string;
  boost: number;
}

/**
 * One word in several fields, scored as if they were one field: it counts as common everywhere if it is common
 * anywhere. The fields where it is commonest keep a slight lead, since the word most likely belongs there.
 */
export class BlendedQuery implements Query {
  constructor(
    private readonly terms: BlendedTerm[],
    private readonly tieBreaker: number,
  ) {}

  async weight(search: ShardSearch, boost = 1): Promise<Weight> {
    const counts = await this.blendedRowCounts(search);
    const queries = this.terms.map((one, i) =>
      boosted(new TermQuery(one.field, one.term, counts[i]), one.boost),
    );
    return bestOf(queries, this.tieBreaker).weight(search, boost);
  }

  describe(): string {
    const terms = this.terms.map(
      ({ field, term, boost }) => `${field.name}:${term}${boost === 1 ? '' : `^${boost}`}`,
    );
    return `blended(terms:[${terms.join(', ')}])`;
  }

  sought(): SoughtText[] {
    return this.terms.map(({ field, term, boost }) => ({ kind: 'term', field: field.name, term, boost }));
  }

  private async blendedRowCounts(search: ShardSearch): Promise<number[]> {
    const counts = await Promise.all(
      this.terms.map(({ field, term }) => new TermReader(search, field.name, term).rowCount()),
    );
    const fields = await Promise.all(this.terms.map(({ field }) => fieldStatistics(search, field.name)));
    const ceiling = Math.min(...fields.filter((_, i) => counts[i] > 0).map((field) => field.tokenCount));
    const ranks = [...new Set(counts)].sort((a, b) => b - a);
    return counts.map((count, i) => Math.min(ranks[0] + ranks.indexOf(count), ceiling, fields[i].rowCount));
  }
}
