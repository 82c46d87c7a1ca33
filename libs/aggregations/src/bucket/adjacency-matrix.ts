import { illegalArgument } from '#errors';
import { isJsonObject } from '#json';
import { type DslObject, intersectRows } from '#query';
import { INDEX_SETTINGS } from '#settings';
import { compareKeys } from '../rows/key';
import type { Aggregator } from '../aggregator';
import { checkEntryCount } from '../limits';
import { tableOf } from '../rows/key-table';
import { collectEveryBucket, mergeBuckets, type PartialBucket } from './bucket-partials';
import { matchEach, numberGroups, sortedByName } from './filters';

/** The buckets grow with the square of the filters. */
const LIMIT_SETTING = 'index.max_adjacency_matrix_filters';

export function parseAdjacencyMatrix(options: DslObject): Aggregator<PartialBucket<string>[]> {
  const json = options.value('filters');
  const filters = isJsonObject(json) ? sortedByName(json) : [];
  if (filters.length === 0) throw options.error('needs [filters] to be an object of queries by name');
  const separator = options.string('separator') ?? '&';
  return {
    shape: 'multi-bucket',
    async collect(selection, context, children) {
      const limit = INDEX_SETTINGS.number(context.settings, LIMIT_SETTING);
      if (filters.length > limit)
        throw illegalArgument(`[adjacency_matrix] is past the limit [${LIMIT_SETTING}] of ${limit} filters`);
      const pairs = filters.flatMap((_, first) => filters.slice(first).map((_, gap) => [first, first + gap]));
      const labels = pairs.map((pair) => [...new Set(pair)].map((i) => filters[i].name).join(separator));
      const matched = await matchEach(filters, selection, context);
      const numbered = selection.slices.map((slice, i) =>
        numberGroups(slice, intersectPairs(matched[i], pairs)),
      );
      return collectEveryBucket(selection, { table: tableOf(labels, numbered) }, context, children);
    },
    reducer(context, children) {
      const reduceChildren = children.reducer(context);
      return (partials) => {
        const merged = [...mergeBuckets(partials, (key) => key).values()].sort((a, b) =>
          compareKeys(a.key, b.key),
        );
        context.budget.spend(merged.length);
        const buckets = merged.map(({ key, docCount, children: inner }) => {
          return { key, label: key, fields: { key }, docCount, children: reduceChildren(inner) };
        });
        return { type: 'adjacency_matrix', buckets };
      };
    },
  };
}

function intersectPairs(groups: Int32Array[], pairs: number[][]): Int32Array[] {
  let total = 0;
  return pairs.map(([first, second]) => {
    const positions = intersectRows(groups[first], groups[second]);
    checkEntryCount((total += positions.length));
    return positions.slice();
  });
}
