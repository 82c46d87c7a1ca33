import { stringifyJson } from '#json';
import type { DslObject } from '#query';
import type { AnyAggregator, SegmentMatches } from '../aggregator';
import { takeWhole } from '../options';
import { countEntries, pick, type Selection } from '../rows/selection';

export function parseTopHits(options: DslObject): AnyAggregator {
  const { sort, track_scores: tracksScores } = takeWhole(options);
  const isSorted = sort != null && !(Array.isArray(sort) && sort.length === 0);
  return {
    shape: 'metric',
    needsScores: !isSorted || String(tracksScores) === 'true' || stringifyJson(sort).includes('"_score"'),
    collect: (selection, { collectTopHits }) =>
      collectTopHits(options.json, matchesByOwner(selection), selection.nestedPath),
    reducer:
      ({ mergeTopHits }) =>
      (partials) => ({ type: 'top_hits', fields: { hits: mergeTopHits?.(options.json, partials) } }),
  };
}

function matchesByOwner({ ownerCount, slices }: Selection): SegmentMatches[][] {
  const matches = Array.from({ length: ownerCount }, (): SegmentMatches[] => []);
  for (const slice of slices) {
    const counts = countEntries([slice], ownerCount);
    const ends = new Int32Array(ownerCount + 1);
    for (let owner = 0; owner < ownerCount; owner++) ends[owner + 1] = ends[owner] + counts[owner];
    const positions = new Int32Array(slice.rows.length);
    for (let i = 0; i < positions.length; i++) positions[ends[slice.owners ? slice.owners[i] : 0]++] = i;

    const { segment, rows, scores } = pick(slice, positions);
    for (const [owner, count] of counts.entries()) {
      const [start, end] = [ends[owner] - count, ends[owner]];
      if (count > 0)
        matches[owner].push({
          segment,
          rows: rows.subarray(start, end),
          scores: scores?.subarray(start, end),
        });
    }
  }
  return matches;
}
