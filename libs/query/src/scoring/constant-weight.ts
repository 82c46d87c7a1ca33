import type { SegmentView } from '#segments';
import { explanation } from '../explanation';
import type { Explanation, Matches, MatchOptions, Query, Weight } from '../query';
import { withScore } from '../rows/matches';

/** Finds rows and does not score them. */
export interface RowSelector {
  rows(segment: SegmentView, within?: Int32Array): Promise<Int32Array>;
  /** By default every row of the segment. */
  cost?(segment: SegmentView): Promise<number>;
}

/** Gives each row of a selector the same score. */
export class ConstantWeight implements Weight {
  constructor(
    private readonly query: Query,
    private readonly score: number,
    private readonly selector: RowSelector,
  ) {}

  async matches(segment: SegmentView, { scores, within }: MatchOptions): Promise<Matches> {
    const rows = await this.selector.rows(segment, within);
    return scores ? withScore(rows, this.score) : { rows };
  }

  async cost(segment: SegmentView): Promise<number> {
    return this.selector.cost?.(segment) ?? segment.rowCount;
  }

  async explain(segment: SegmentView, row: number): Promise<Explanation | undefined> {
    const rows = await this.selector.rows(segment, Int32Array.of(row));
    return rows.length > 0 ? explanation(this.score, this.query.describe()) : undefined;
  }
}
