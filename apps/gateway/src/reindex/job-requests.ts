import { Matches } from 'class-validator';
import { illegalArgument } from '#errors';
import { WriteParameters } from '../documents/write-parameters';
import { Choice, Decimal, Duration, Flag, Integer, Unsupported } from '../http';

/** Documents in a batch by default, as in OpenSearch. */
export const DEFAULT_BATCH_SIZE = 1000;
/** OpenSearch's default limit on the slices of a scroll. */
const MAX_SLICES = 1024;

const CONFLICT_RULES = ['abort', 'proceed'] as const;
type ConflictRule = (typeof CONFLICT_RULES)[number];

/** What reindex, update by query and delete by query all take. */
export class JobParameters extends WriteParameters {
  @Flag() wait_for_completion: boolean = true;
  @Decimal() requests_per_second: number = -1;
  @Matches(/^(auto|[1-9]\d*)$/, { message: 'must be a number from 1, or auto' }) slices?: string;
  @Integer({ min: 1 }) max_docs?: number;
  @Choice(CONFLICT_RULES) conflicts?: ConflictRule;
  /** How long a remote keeps its scroll between batches. A local scan holds nothing open. */
  @Duration() scroll?: number;
}

export class JobBody {
  @Integer({ min: 1 }) max_docs?: number;
  @Choice(CONFLICT_RULES) conflicts?: ConflictRule;
  @Unsupported() script?: never;
}

/** Documents a second, with Infinity for no limit. */
export function rateOf(requestsPerSecond: number): number {
  if (requestsPerSecond === -1) return Infinity;
  if (requestsPerSecond > 0) return requestsPerSecond;
  throw illegalArgument('[requests_per_second] must be above 0, or -1 for no limit');
}

export function maxDocsOf(...given: (number | undefined)[]): number {
  const values = [...new Set(given.filter((value) => value !== undefined))];
  if (values.length > 1)
    throw illegalArgument(`[max_docs] is set to different values [${values.join(', ')}]`);
  return values[0] ?? Infinity;
}

/** `auto` is one, since a batch goes to all its shards at once in any case. */
export function slicesOf({ slices = 'auto' }: JobParameters, maxDocs: number): number {
  const count = slices === 'auto' ? 1 : Number(slices);
  if (count > MAX_SLICES) throw illegalArgument(`[slices] is over the limit of ${MAX_SLICES}`);
  if (count > maxDocs) throw illegalArgument('[max_docs] must be at least [slices]');
  return count;
}
