import { type BlockCache, Segment } from '#segments';
import type { LogStretch } from '../jobs/index-events';
import { type JobRunner, MAX_INLINE_BYTES } from '../jobs/job-runner';

/** Milliseconds after a search in which the next is expected. A lone search so costs a load little. */
const SEARCH_EXPECTED_MS = 1500;

/** Milliseconds after a search in which a shard counts as being searched. OpenSearch stops refreshing after as long. */
const SEARCHED_LATELY_MS = 30_000;

/** Builds a shard's unflushed events into small segments in memory, and knows whether searches are asking for them. */
export class PieceIndexer {
  private searchedAt = -Infinity;

  constructor(
    private readonly cache: BlockCache,
    private readonly jobs: JobRunner,
  ) {}

  get wasSearchedLately(): boolean {
    return performance.now() - this.searchedAt < SEARCHED_LATELY_MS;
  }

  noteSearch(): void {
    this.searchedAt = performance.now();
  }

  /** Gives nothing if the stretch has no event that has not expired. */
  async index(stretch: LogStretch): Promise<Segment | undefined> {
    const bytes = await this.jobs.run('index', stretch, { bytes: stretch.payload.length });
    return bytes.length === 0 ? undefined : Segment.inMemory(bytes, this.cache);
  }

  /** Whether a search would soon wait for this batch to be indexed. The write then waits in its place. */
  isWorthIndexingAhead(payload: Uint8Array): boolean {
    return payload.length > MAX_INLINE_BYTES && performance.now() - this.searchedAt < SEARCH_EXPECTED_MS;
  }
}
