import { AnnalError } from '#errors';

/** The default of the cluster setting `search.max_buckets`. */
export const DEFAULT_MAX_BUCKETS = 65_535;

/**
 * A shard offers more buckets than the answer keeps, since `shard_size` and `min_doc_count` are settled on the
 * gateway. It may offer this many times `search.max_buckets`, or its default if that is more.
 */
const SHARD_BUCKET_FACTOR = 8;

/**
 * Pairs of a row and a bucket that one aggregation may hold for one segment, at up to 24 bytes each. Arrays,
 * overlapping ranges and overlapping filters multiply them at each level of nesting.
 */
const MAX_ENTRIES = 2 ** 25;

/** Counts the buckets of a request before they are made. */
export class BucketBudget {
  private used = 0;

  constructor(
    private readonly maxBuckets: number,
    private readonly capacity = maxBuckets,
  ) {}

  static forShard(maxBuckets: number): BucketBudget {
    return new BucketBudget(maxBuckets, Math.max(maxBuckets, DEFAULT_MAX_BUCKETS) * SHARD_BUCKET_FACTOR);
  }

  /** Throws `too_many_buckets_exception` if there is no room for that many more. */
  check(count: number): void {
    if (this.used + count <= this.capacity) return;
    const ofShard = this.capacity > this.maxBuckets ? `, or more than [${this.capacity}] from one shard` : '';
    throw new AnnalError(
      'too_many_buckets_exception',
      `The aggregations need more than [${this.maxBuckets}] buckets${ofShard}. Ask for fewer, page through them with ` +
        'a [composite] aggregation, or raise the cluster setting [search.max_buckets]',
      { max_buckets: this.maxBuckets },
    );
  }

  spend(count: number): void {
    this.check(count);
    this.used += count;
  }
}

/** Throws `circuit_breaking_exception` if an aggregation would hold too many pairs of a row and a bucket. */
export function checkEntryCount(count: number): void {
  if (count <= MAX_ENTRIES) return;
  throw new AnnalError(
    'circuit_breaking_exception',
    `An aggregation would put documents into buckets more than [${MAX_ENTRIES}] times in one segment. ` +
      'Narrow the query, or nest fewer aggregations whose buckets overlap',
  );
}
