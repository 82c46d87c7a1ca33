import type { ShardView } from '#segments';
import type { Query, ShardSearch, Weight } from '../query';
import { maskRows } from '../rows/row-sets';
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

  async weight({ view }: ShardSearch, boost = 1): Promise<Weight> {
    const range = new NumberRangeQuery(this.field, this.value, this.value);
    let scored: Promise<Weight> | undefined;
    const score = () =>
      (scored ??= this.statistics(view).then((statistics) => {
        const { value } = scorerOf(DEFAULT_SIMILARITY, boost, statistics).explain(1);
        return new ConstantWeight(this, value, range);
      }));
    return {
      matches: async (segment, options) =>
        options.scores ? (await score()).matches(segment, options) : { rows: await range.rows(segment, options.within) },
      cost: async (segment) => segment.rowCount,
      explain: async (segment, row) => (await score()).explain(segment, row),
    };
  }

  describe(): string {
    return `${this.field}:${this.value ? 'T' : 'F'}`;
  }

  private async statistics(view: ShardView): Promise<TermStatistics> {
    let rowCount = 0;
    const counts = [0, 0];
    for (const segment of view.segments) {
      const column = await segment.numbers(this.field);
      if (!column) continue;
      const everyRow = new Int32Array(segment.rowCount).map((_, row) => row);
      const rows = rowsWithValue(column, maskRows(everyRow, segment.visible));
      rowCount += rows.length;
      for (const value of [0, 1]) counts[value] += rowsBetween(column, rows, value, value).length;
    }
    return { field: { rowCount, tokenCount: counts[0] + counts[1] }, rowCounts: [counts[this.value]] };
  }
}
