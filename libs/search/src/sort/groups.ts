import { illegalArgument } from '#errors';
import type { SortClause } from '../request/sort-clauses';
import type { ShardContext } from '../shard/shard-context';
import type { SortValue } from './candidate';
import type { Ranking } from './ranking';
import { indexOfPlace, type SegmentKey, type SortKey } from './sort-key';
import { bindSortKey } from './sort-keys';
import type { SegmentMatches } from '#aggregations';

const COLLAPSIBLE = ['keyword', 'integer', 'decimal'];

/** The groups of one segment's matches. */
export interface SegmentGroups {
  /** The ascending places of the best match of each group. */
  leaders(ranking: Ranking): Int32Array;
  groupAt(place: number): Promise<SortValue>;
}

/** Parts matches by their value of one field. Those that have none form one group. */
export class Groups {
  private constructor(
    private readonly name: string,
    private readonly key: SortKey,
  ) {}

  static async bind(context: ShardContext, name: string): Promise<Groups> {
    const field = context.mapping.field(name);
    if (!field) throw illegalArgument(`[${name}] has no mapping to collapse on`);
    if (!COLLAPSIBLE.includes(field.family)) {
      throw illegalArgument(`[collapse] needs a keyword or number field, and [${name}] is [${field.type}]`);
    }
    const clause: SortClause = { field: name, descending: false };
    return new Groups(field.name, await bindSortKey(context, clause));
  }

  async forSegment(matches: SegmentMatches): Promise<SegmentGroups> {
    const { segment, rows } = matches;
    const key = await this.key.forSegment(matches);
    const isTerm = this.key.kind === 'term';
    const column = await (isTerm ? segment.ordinals(this.name) : segment.numbers(this.name));
    const valueCountAt = (place: number): number => {
      if (!column) return 0;
      return column.starts ? column.starts[rows[place] + 1] - column.starts[rows[place]] : 1;
    };
    return {
      leaders: (ranking) => this.leaders(key, ranking, rows.length, valueCountAt),
      groupAt: async (place) => (isTerm || valueCountAt(place) > 0 ? key.valueAt(place) : null),
    };
  }

  private leaders(
    key: SegmentKey,
    ranking: Ranking,
    count: number,
    valueCountAt: (place: number) => number,
  ): Int32Array {
    const leaders = new Map<number | string | null, number>();
    for (let place = 0; place < count; place++) {
      const valueCount = valueCountAt(place);
      if (valueCount > 1)
        throw illegalArgument(
          `[collapse] needs one value of [${this.name}] in each document, and one has several`,
        );
      const group = valueCount === 0 ? null : identityAt(key, place);
      const leader = leaders.get(group);
      if (leader === undefined || ranking.compare(place, leader) < 0) leaders.set(group, place);
    }
    return Int32Array.from(leaders.values()).sort();
  }
}

function identityAt(key: SegmentKey, place: number): number | string {
  const at = indexOfPlace(key, place);
  return key.residuals?.[at] ? `${key.values[at]}+${key.residuals[at]}` : key.values[at];
}
