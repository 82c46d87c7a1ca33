import { searchHistory } from '../server/versions';

/** Bars at most: each is still a few pixels wide on a phone. */
const MAX_BARS = 120;
const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
/** Milliseconds that a bar may span, so that the slider stops at round times. Wider bars span whole days. */
const ROUND_WIDTHS = [
  ...[1, 2, 5, 10, 20, 50, 100, 200, 500],
  ...[1, 2, 5, 10, 15, 30].map((count) => count * SECOND),
  ...[1, 2, 5, 10, 15, 30].map((count) => count * MINUTE),
  ...[1, 2, 3, 4, 6, 8, 12].map((count) => count * HOUR),
];

/** How many changes an index had in each stretch of time, from its first to its last. */
export interface ChangeHistogram {
  /** Epoch milliseconds. */
  start: number;
  barMs: number;
  /** Empty if there has been no change. */
  counts: number[];
  /** Set if earlier history has been deleted. */
  earliestTime?: string;
}

type Extent = Record<'first' | 'last', { value: number | null }>;
type Bars = { known: { bars: { buckets: { key: number; doc_count: number }[] } } };

export async function loadChangeHistogram(index: string, signal: AbortSignal): Promise<ChangeHistogram> {
  const field = '_recorded_at';
  const ends = { first: { min: { field } }, last: { max: { field } } };
  const extent = (await searchHistory<Extent>(index, { size: 0, aggs: ends }, signal)).aggregations;
  if (!extent?.first.value || !extent.last.value) return { start: 0, barMs: 1, counts: [] };

  const least = (extent.last.value - extent.first.value) / MAX_BARS;
  const barMs = ROUND_WIDTHS.find((width) => width >= least) ?? Math.ceil(least / DAY) * DAY;
  // A change that came since the first request could lie any number of bars further on. As the query, this range
  // would be refused where the last change is older than the history that has been deleted.
  const known = {
    filter: { range: { [field]: { lte: Math.ceil(extent.last.value), format: 'epoch_millis' } } },
    aggs: { bars: { date_histogram: { field, fixed_interval: `${barMs}ms` } } },
  };
  const answer = await searchHistory<Bars>(index, { size: 0, aggs: { known } }, signal);
  const { buckets } = answer.aggregations!.known.bars;
  return {
    start: buckets[0].key,
    barMs,
    counts: buckets.map((bucket) => bucket.doc_count),
    earliestTime: answer.earliest_time,
  };
}

/** The time of the nearest change on one side of a time, or of the present. Undefined if there is none. */
export async function neighbouringChange(
  index: string,
  side: 'before' | 'after',
  at: string | undefined,
): Promise<string | undefined> {
  const { hits } = await searchHistory(index, {
    size: 1,
    // The last change gives what the present already shows.
    from: at ? 0 : 1,
    _source: false,
    track_total_hits: false,
    query: at ? { range: { _recorded_at: { [side === 'before' ? 'lt' : 'gt']: at } } } : undefined,
    sort: { _recorded_at: side === 'before' ? 'desc' : 'asc' },
  });
  return hits.hits.at(0)?._recorded_at;
}
