import type { SegmentMatches } from '#aggregations';
import { NestedRows, seekRow } from '#query';
import type { SegmentView } from '#segments';
import type { NestedSort } from '../request/sort-clauses';
import type { ShardContext } from '../shard/shard-context';

interface Column {
  readonly starts?: Uint32Array;
  readonly values: Float64Array | Int32Array;
  readonly residuals?: Int16Array;
}

/** A column, and where the matches are in it: at their `rows`, or without those at their places. */
export interface MatchValues extends Column {
  readonly rows?: Int32Array;
}

/** Finds the ascending values that each match has in a column. */
export type ValuesReader = (matches: SegmentMatches, column: Column) => MatchValues | Promise<MatchValues>;

export const ownValues: ValuesReader = ({ rows }, column) => ({ ...column, rows });

/** Gives each match the values of its nested objects. The matches are objects of `level`, or else roots. */
export async function nestedValues(
  context: ShardContext,
  sort: NestedSort,
  level: string | undefined,
): Promise<ValuesReader> {
  const steps: { path: string; keep: (segment: SegmentView, rows: Int32Array) => Promise<Int32Array> }[] = [];
  let innermost = sort;
  for (let step: NestedSort | undefined = sort; step; step = step.nested) {
    const { path, filter } = (innermost = step);
    if (!context.mapping.object(path)?.nested)
      throw context.error(`[${path}] in [sort] is not a nested field`);
    const weight = filter === undefined ? undefined : await context.weigh(filter, path);
    steps.push({
      path,
      keep: async (segment, within) =>
        weight ? (await weight.matches(segment, { scores: false, within })).rows : within,
    });
  }
  if (innermost.path === level) return ownValues;

  return async ({ segment, rows }, column) => {
    let objects = rows;
    let parentPath = level;
    for (const { path, keep } of steps) {
      if (level === path || level?.startsWith(`${path}.`)) continue;
      objects = await keep(
        segment,
        (await NestedRows.of(segment, path, parentPath)).childrenOf(objects).rows,
      );
      parentPath = path;
    }
    return pool(column, rows, objects, innermost.maxChildren ?? Infinity);
  };
}

/** Pools the values of `objects` under the rows that hold them, each of which comes after its objects. */
function pool(column: Column, rows: Int32Array, objects: Int32Array, maxObjects: number): MatchValues {
  const { values, residuals } = column;
  const starts = new Uint32Array(rows.length + 1);
  const pooled: number[] = [];
  let from = 0;
  for (let place = 0; place < rows.length; place++) {
    const to = seekRow(objects, rows[place], from);
    const own = valueIndexes(column, objects.subarray(from, to), maxObjects);
    own.sort((a, b) => values[a] - values[b] || (residuals ? residuals[a] - residuals[b] : 0));
    for (const index of own) pooled.push(index);
    starts[place + 1] = pooled.length;
    from = to;
  }
  return {
    starts,
    values: Float64Array.from(pooled, (index) => values[index]),
    residuals: residuals && Int16Array.from(pooled, (index) => residuals[index]),
  };
}

/** As in OpenSearch, only objects that have a value count towards the limit. */
function valueIndexes({ starts }: Column, objects: Int32Array, maxObjects: number): number[] {
  const indexes: number[] = [];
  let taken = 0;
  for (const row of objects) {
    if (taken === maxObjects) break;
    const start = starts ? starts[row] : row;
    const end = starts ? starts[row + 1] : row + 1;
    for (let index = start; index < end; index++) indexes.push(index);
    if (start < end) taken++;
  }
  return indexes;
}
