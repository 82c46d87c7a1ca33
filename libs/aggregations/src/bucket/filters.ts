import { illegalArgument } from '#errors';
import { isJsonObject, type JsonValue } from '#json';
import { type DslObject, maskRows, parsingError, sequence } from '#query';
import { compareTerms } from '#segments';
import type { Aggregator, CollectContext } from '../aggregator';
import { checkEntryCount } from '../limits';
import { type KeyedSlice, tableOf } from '../rows/key-table';
import {
  concatenate,
  distinctRows,
  mapSlices,
  markRows,
  pick,
  positionsIn,
  type Selection,
  type Slice,
} from '../rows/selection';
import { collectEveryBucket, fixedBucketsReducer, type PartialBucket } from './bucket-partials';
import { weightOf } from './filter';

export function parseFilters(options: DslObject): Aggregator<PartialBucket[]> {
  const json = options.value('filters') ?? [];
  if (typeof json !== 'object')
    throw parsingError('[filters] needs [filters] to be an object or a list of queries');
  const filters = isJsonObject(json)
    ? sortedByName(json)
    : json.map((query, i) => ({ name: String(i), query }));
  if (filters.length === 0) throw illegalArgument('[filters] needs at least one query in [filters]');
  const otherKey = options.string('other_bucket_key');
  const hasOther = options.boolean('other_bucket') ?? otherKey !== undefined;
  const labels = filters.map(({ name }) => name).concat(hasOther ? [otherKey ?? '_other_'] : []);
  return {
    shape: 'multi-bucket',
    async collect(selection, context, children) {
      const matched = await matchEach(filters, selection, context);
      const numbered = selection.slices.map((slice, i) => {
        return numberGroups(slice, hasOther ? [...matched[i], unmatched(slice, matched[i])] : matched[i]);
      });
      const table = tableOf(sequence(labels.length), numbered);
      return collectEveryBucket(selection, { table, withEmpty: true }, context, children);
    },
    reducer(context, children) {
      const described = labels.map((label) => ({ key: label, label, fields: {} }));
      const reduce = fixedBucketsReducer(described, context, children);
      return (partials) => ({ type: 'filters', buckets: reduce(partials), isKeyed: isJsonObject(json) });
    },
  };
}

export interface NamedFilter {
  readonly name: string;
  readonly query: JsonValue;
}

export function sortedByName(filters: Record<string, JsonValue>): NamedFilter[] {
  const named = Object.entries(filters).map(([name, query]) => ({ name, query }));
  return named.sort((a, b) => compareTerms(a.name, b.name));
}

/** For each slice and each filter, the ascending positions of the entries that match. */
export async function matchEach(
  filters: readonly NamedFilter[],
  selection: Selection,
  context: CollectContext,
): Promise<Int32Array[][]> {
  const weights = await Promise.all(filters.map(async ({ query }) => weightOf(query, selection, context)));
  return mapSlices(selection, async (slice) => {
    const within = distinctRows(slice);
    const groups: Int32Array[] = [];
    let total = 0;
    for (const weight of weights) {
      const { rows } = await weight.matches(slice.segment, { scores: false, within });
      const positions = positionsIn(slice, markRows(slice.segment, rows));
      checkEntryCount((total += positions.length));
      groups.push(positions);
      await context.search.checkpoint.pause();
    }
    return groups;
  });
}

/** Gives the entries at each group of positions the number of that group. */
export function numberGroups(slice: Slice, groups: readonly Int32Array[]): KeyedSlice {
  return {
    slice: pick(slice, concatenate(groups)),
    ids: concatenate(groups.map((positions, id) => new Int32Array(positions.length).fill(id))),
  };
}

function unmatched(slice: Slice, groups: readonly Int32Array[]): Int32Array {
  const isUnmatched = new Uint8Array(slice.rows.length).fill(1);
  for (const positions of groups) for (const position of positions) isUnmatched[position] = 0;
  return maskRows(sequence(slice.rows.length), isUnmatched);
}
