import type { Query, ShardSearch, Weight } from '../query';
import { visibleRows } from '../rows/row-sets';
import { ConstantWeight } from '../scoring/constant-weight';
import { DEFAULT_SIMILARITY, scorerOf, type TermStatistics } from '../scoring/similarity';
import { rowsBetween, rowsWithValue } from './column-scans';
import { NumberRangeQuery } from './number-queries';

/** A value of a boolean field. OpenSearch scores it as a term, so the rarer value scores higher. */
export class FlagQuery implements Query {
  /** `value` is as stored: 0 or 1. */
  constructor(
    private readonly field: string,
    private readonly value: number,
  ) {}

  async weight(search: ShardSearch, boost = 1): Promise<Weight> {
    const range = new NumberRangeQuery(this.field, this.value, this.value);
    const unscored = await range.weight(search);
    const weigh = async () => {
      const { value } = scorerOf(DEFAULT_SIMILARITY, boost, await this.statistics(search)).explain(1);
      return new ConstantWeight(this, value, range);
    };
    let scored = search.statistics && (await weigh());
    return {
      matches: async (segment, options) =>
        (options.scores ? (scored ??= await weigh()) : unscored).matches(segment, options),
      cost: (segment) => unscored.cost(segment),
      explain: async (segment, row) => (scored ??= await weigh()).explain(segment, row),
    };
  }

  describe(): string {
    return `${this.field}:${this.value ? 'T' : 'F'}`;
  }

  private async statistics({ view, statistics }: ShardSearch): Promise<TermStatistics> {
    let rowCount = 0;
    const counts = [0, 0];
    for (const segment of view.segments) {
      const column = await segment.numbers(this.field);
      if (!column) continue;
      const rows = rowsWithValue(column, visibleRows(segment));
      rowCount += rows.length;
      for (const value of [0, 1]) counts[value] += rowsBetween(column, rows, value, value).length;
    }
    const field = { rowCount, tokenCount: counts[0] + counts[1] };
    const count = counts[this.value];
    return {
      field: statistics?.field(this.field, field) ?? field,
      rowCounts: [statistics?.term(this.field, String(this.value), count) ?? count],
    };
  }
}
