import { type BlockCache, memorySource, Segment } from '#segments';
import type { LogStretch } from '../jobs/index-events';
import { type JobRunner, MAX_INLINE_BYTES } from '../jobs/job-runner';

/** Milliseconds after a search in which the next is expected. A lone search so costs a load little. */
const SEARCH_EXPECTED_MS = 1500;

/** Builds a shard's unflushed events into small segments in memory, and knows whether searches are asking for them. */
export class PieceIndexer {
  private searchedAt = -Infinity;

  constructor(
    private readonly cache: BlockCache,
    private readonly jobs: JobRunner,
  ) {}

  noteSearch(): void {
    this.searchedAt = performance.now();
  }

  /** Gives nothing if the stretch has no event that has not expired. */
  async index(stretch: LogStretch): Promise<Segment | undefined> {
    const bytes = await this.jobs.run('index', stretch, { bytes: stretch.payload.length });
    if (bytes.length === 0) return undefined;
    return Segment.open(
      memorySource('buffer', Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)),
      this.cache,
    );
  }

  /**
   * Indexes a batch before it is applied, if a search would otherwise soon wait for that. The write then waits in its
   * place. It never rejects: a search can still index the batch, and hear of the failure.
   */
  indexAhead(stretch: LogStretch): Promise<Segment | undefined> | undefined {
    const isExpected = performance.now() - this.searchedAt < SEARCH_EXPECTED_MS;
    if (!isExpected || stretch.payload.length <= MAX_INLINE_BYTES) return undefined;
    return this.index(stretch).catch(() => undefined);
  }
}
