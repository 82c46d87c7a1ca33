import type { JsonObject } from '#json';
import type { SegmentView } from '#segments';
import { describeQuery } from '../description';
import { explanation, scoreOfRow } from '../explanation';
import type { Explanation, Matches, MatchOptions, Query, ShardSearch, Weight } from '../query';
import { withScore } from '../rows/matches';
import { NestedRows } from '../rows/nested-rows';
import { intersectRows } from '../rows/row-sets';

export const SCORE_MODES = ['avg', 'sum', 'min', 'max', 'none'] as const;
type ScoreMode = (typeof SCORE_MODES)[number];

/** A query on the objects of the nested field `path`, as seen from the rows of `parentPath` or from the roots. */
export interface NestedJoin {
  path: string;
  parentPath?: string;
  query: Query;
}

/** The rows that hold a nested object which matches. */
export class NestedQuery implements Query {
  readonly children: Query[];

  constructor(
    readonly join: NestedJoin,
    private readonly scoreMode: ScoreMode,
    readonly innerHits?: JsonObject,
  ) {
    this.children = [join.query];
  }

  async weight(search: ShardSearch, boost = 1): Promise<Weight> {
    return new NestedWeight(await ChildMatcher.of(this.join, search, boost), this.scoreMode);
  }

  describe(show = describeQuery): string {
    return `Nested(${this.join.path}, ${show(this.join.query)})`;
  }
}

/** Finds the matching objects of given parents. */
export class ChildMatcher {
  private readonly relations = new Map<SegmentView, Promise<NestedRows>>();

  private constructor(
    private readonly join: NestedJoin,
    readonly weight: Weight,
  ) {}

  static async of(join: NestedJoin, search: ShardSearch, boost = 1): Promise<ChildMatcher> {
    return new ChildMatcher(join, await join.query.weight(search, boost));
  }

  /** Here `within` names parents, and the matches are their children. */
  async matches(segment: SegmentView, { scores, within }: MatchOptions): Promise<Matches> {
    const relation = await this.relation(segment);
    const parents = within ? intersectRows(within, relation.parents) : relation.parents;
    const isAll = parents.length === relation.parents.length;
    return this.weight.matches(segment, {
      scores,
      within: isAll ? relation.children : relation.childrenOf(parents).rows,
    });
  }

  relation(segment: SegmentView): Promise<NestedRows> {
    const relation =
      this.relations.get(segment) ?? NestedRows.of(segment, this.join.path, this.join.parentPath);
    this.relations.set(segment, relation);
    return relation;
  }
}

class NestedWeight implements Weight {
  constructor(
    private readonly children: ChildMatcher,
    private readonly scoreMode: ScoreMode,
  ) {}

  async matches(segment: SegmentView, { scores, within }: MatchOptions): Promise<Matches> {
    const isScored = scores && this.scoreMode !== 'none';
    const found = await this.children.matches(segment, { scores: isScored, within });
    const relation = await this.children.relation(segment);
    if (isScored && found.scores) return this.combine(relation.parentOfEach(found.rows), found.scores);
    const rows = relation.parentsOf(found.rows);
    return scores ? withScore(rows, 0) : { rows };
  }

  cost(segment: SegmentView): Promise<number> {
    return this.children.weight.cost(segment);
  }

  async explain(segment: SegmentView, row: number): Promise<Explanation | undefined> {
    const score = await scoreOfRow(this, segment, row);
    if (score === undefined) return undefined;
    const { rows, scores } = await this.children.matches(segment, {
      scores: true,
      within: Int32Array.of(row),
    });
    const best = scores?.reduce((place, value, i) => (value > scores[place] ? i : place), 0) ?? 0;
    const detail = await this.children.weight.explain(segment, rows[best]);
    const description = `score mode ${this.scoreMode} over ${rows.length} nested objects, of which the best is:`;
    return explanation(score, description, detail ? [detail] : []);
  }

  private combine(parentOfEach: Int32Array, childScores: Float32Array): Matches {
    const mode = this.scoreMode;
    const rows = new Int32Array(parentOfEach.length);
    const scores = new Float32Array(parentOfEach.length);
    let count = 0;
    for (let first = 0, end = 1; first < parentOfEach.length; first = end++) {
      let score = childScores[first];
      for (; end < parentOfEach.length && parentOfEach[end] === parentOfEach[first]; end++) {
        if (mode === 'min') score = Math.min(score, childScores[end]);
        else if (mode === 'max') score = Math.max(score, childScores[end]);
        else score += childScores[end];
      }
      rows[count] = parentOfEach[first];
      scores[count++] = mode === 'avg' ? score / (end - first) : score;
    }
    return { rows: rows.subarray(0, count), scores: scores.subarray(0, count) };
  }
}
