/** What the policy knows of a segment. */
export interface MergeCandidate {
  history: boolean;
  /** History that was written in haste, and would take a third less room if it were packed. */
  isLoose: boolean;
  rows: number;
  bytes: number;
  /** Versions that a merge would move out to history. */
  superseded: number;
}

type Sized = Pick<MergeCandidate, 'rows' | 'bytes'>;

/** This many segments of about one size become one. Fewer would rewrite each row more often. */
const MERGE_FACTOR = 10;
/** The open files and read windows of one merge. */
const MAX_INPUTS = 32;
/** A merge holds a whole column of its inputs, and a search a whole column of a segment, so these bound memory. */
const MAX_MERGED_ROWS = 1_000_000;
const MAX_MERGED_BYTES = 512 * 1024 * 1024;
/** Smaller segments count as this many rows, so that crumbs merge with each other whatever their sizes. */
const FLOOR_ROWS = 1000;

/** How eagerly a shard merges. */
export interface MergePace {
  /** Rows are rewritten to drop the superseded ones when those are this share of them. */
  supersededShare: number;
  /** So many latest segments of about one size become one. */
  latestFactor: number;
  /** The rows of one merge. */
  maxRows: number;
  /** History segments with more rows are left as they are. */
  maxHistoryRows: number;
  packHistory: boolean;
}

/** Under writes, a merge must pay for itself, and shares the memory with flushes. The number of history segments costs writes nothing. */
export const BUSY: MergePace = {
  supersededShare: 0.65,
  latestFactor: MERGE_FACTOR,
  maxRows: MAX_MERGED_ROWS / 2,
  maxHistoryRows: 20_000,
  packHistory: false,
};
/** An idle shard tidies further, so that neither history nor many segments slow searches of the present. */
export const IDLE: MergePace = {
  supersededShare: 0.1,
  latestFactor: 4,
  maxRows: MAX_MERGED_ROWS,
  maxHistoryRows: Infinity,
  packHistory: true,
};

/*
 * Only neighbours are merged. That keeps the latest segments' ranges of `seq_no` apart, so the newest segment
 * that has an id has its current version, and keeps each history segment's span of time narrow.
 */

/** A large segment whose versions are all superseded. It becomes history by a mere copy, which even a heavy load affords. */
export function chooseRetirement<T extends MergeCandidate>(segments: T[]): T[] | undefined {
  const spent = segments.find(({ rows, superseded }) => superseded === rows && rows > BUSY.maxHistoryRows);
  return spent && [spent];
}

/** The segments to merge next, or none. Joining comes first: the longer a stale segment waits, the less of it is left. */
export function chooseMerge<T extends MergeCandidate>(segments: T[], pace: MergePace): T[] | undefined {
  const runs = runsOf(segments, pace.maxRows);
  const stale = runs.filter((run) => sum(run, 'superseded') >= pace.supersededShare * sum(run, 'rows'));
  const crowded = runs.filter(
    (run) =>
      run.length >= (run[0].history ? MERGE_FACTOR : pace.latestFactor) &&
      isBalanced(run) &&
      run.every(({ history, rows }) => !history || rows <= pace.maxHistoryRows),
  );
  const loose = segments.find(({ isLoose, rows }) => pace.packHistory && isLoose && rows >= FLOOR_ROWS);
  return (
    best(crowded, (run) => run.length) ?? best(stale, (run) => sum(run, 'superseded')) ?? (loose && [loose])
  );
}

/** The next step towards at most `maxSegments` with nothing superseded or loose in them, or none if no step helps. */
export function chooseForcedMerge<T extends MergeCandidate>(
  segments: T[],
  maxSegments: number,
): T[] | undefined {
  const surplus = segments.length - maxSegments;
  const joins = runsOf(segments).filter((run) => run.length > 1 && run.length - 1 <= surplus);
  const stale = segments.find((segment) => segment.superseded > 0 || segment.isLoose);
  return best(joins, (run) => run.length - sum(run, 'rows') / (2 * MAX_MERGED_ROWS)) ?? (stale && [stale]);
}

/** As many of the first segments as one merge can take, and at least one. */
export function longestRunFromStart<T extends Sized>(segments: T[]): T[] {
  return runsOf(segments.slice(0, MAX_INPUTS)).findLast((run) => run[0] === segments[0])!;
}

/** Every segment alone, and every run of neighbours that is within the limits. */
function runsOf<T extends Sized>(segments: T[], maxRows = MAX_MERGED_ROWS): T[][] {
  const runs: T[][] = [];
  for (let start = 0; start < segments.length; start++) {
    for (let end = start + 1; end <= Math.min(segments.length, start + MAX_INPUTS); end++) {
      const run = segments.slice(start, end);
      if (run.length > 1 && (sum(run, 'rows') > maxRows || sum(run, 'bytes') > MAX_MERGED_BYTES)) break;
      runs.push(run);
    }
  }
  return runs;
}

/** No segment is most of the run: a large one is not rewritten for the sake of a few small ones. */
function isBalanced(run: MergeCandidate[]): boolean {
  const sizes = run.map((segment) => Math.max(FLOOR_ROWS, segment.rows - segment.superseded));
  return Math.max(...sizes) * 3 <= sizes.reduce((total, size) => total + size);
}

function sum<Measure extends string>(run: Record<Measure, number>[], measure: Measure): number {
  return run.reduce((total, segment) => total + segment[measure], 0);
}

function best<T>(runs: T[][], score: (run: T[]) => number): T[] | undefined {
  return runs.length === 0 ? undefined : runs.reduce((a, b) => (score(b) > score(a) ? b : a));
}
