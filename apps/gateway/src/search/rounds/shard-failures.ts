import { AnnalError, type ErrorDescription, isAnnalError } from '#errors';

/** As `_shards.failures` shows it. */
export interface ShardFailure {
  shard: number;
  index: string;
  node: string | null;
  reason: ErrorDescription;
}

/** How the shards of a search fared. */
export interface ShardTally {
  total: number;
  successful: number;
  /** Those of the successful ones that did not have to run the query. */
  skipped?: number;
  failures: ShardFailure[];
}

/** Shards read the DSL, but these faults in it are the request's whatever the index, and are reported as that. */
const MALFORMED = new Set(['parsing_exception', 'x_content_parse_exception']);

export function isMalformedRequest({ type }: ErrorDescription): boolean {
  return MALFORMED.has(type);
}

/** The failure of a whole search. */
export function searchFailed(
  phase: string,
  reason: string,
  failures: ShardFailure[],
  cause = failures[0].reason,
): AnnalError {
  const details = { phase, grouped: true, failed_shards: distinctFailures(failures) };
  return new AnnalError('search_phase_execution_exception', reason, details, AnnalError.from(cause));
}

/** The shards' failures, if that is why a search failed. */
export function failuresIn(error: unknown): ShardFailure[] {
  return isAnnalError(error, 'search_phase_execution_exception')
    ? (error.details.failed_shards as ShardFailure[])
    : [];
}

export function hasLostIndex({ reason }: ShardFailure): boolean {
  return reason.type === 'index_not_found_exception';
}

/** Deleted history is no fault of a shard, and refuses the whole search. This gives the refusal with the latest horizon. */
export function expiryAmong(failures: ShardFailure[]): AnnalError | undefined {
  const latest = failures
    .map(({ reason }) => reason)
    .filter(({ type }) => type === 'history_expired_exception')
    .sort((a, b) => String(a.earliest_time).localeCompare(String(b.earliest_time)))
    .at(-1);
  return latest && AnnalError.from(latest);
}

/** Reports a refusal in the course of merging as OpenSearch does. */
export function reducing<T>(reduce: () => T): T {
  try {
    return reduce();
  } catch (error) {
    throw isAnnalError(error) ? searchFailed('fetch', error.message, [], AnnalError.describe(error)) : error;
  }
}

export function renderShards({ total, successful, skipped = 0, failures }: ShardTally): object {
  const listed = failures.length > 0 ? distinctFailures(failures) : undefined;
  return { total, successful, skipped, failed: failures.length, failures: listed };
}

/** The shards of an index mostly fail alike, and the first stands for them all. */
function distinctFailures(failures: ShardFailure[]): ShardFailure[] {
  const firsts = new Map<string, ShardFailure>();
  for (const failure of failures) {
    const key = `${failure.index}/${failure.reason.type}/${failure.reason.reason}`;
    if (!firsts.has(key)) firsts.set(key, failure);
  }
  return [...firsts.values()];
}

/** For a scroll or a point in time that is gone. Clients look for the cause under a failed search. */
export function contextMissing(reason: string): AnnalError {
  const cause = { type: 'search_context_missing_exception', reason: `No search context found: ${reason}` };
  return searchFailed('query', 'all shards failed', [], cause);
}
