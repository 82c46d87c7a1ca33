import { illegalArgument, isAnnalError } from '#errors';
import type { IndexMetadata } from '#metadata';
import { AwaitEvent, ReadChanges } from '#protocol';
import type { DocumentVersion } from '#shard';
import type { ShardClient } from '#shard-client';

/** One shard's changes from some place on, fetched a page at a time. */
export class ShardFeed {
  /** The `seq_no` that the shard's next event will take, as of the last fetch. */
  end = 0;
  /** The next one is last. */
  private fetched: DocumentVersion[] = [];

  constructor(
    private readonly shards: ShardClient,
    readonly index: IndexMetadata,
    readonly shard: number,
    private next: number,
  ) {}

  get head(): DocumentVersion | undefined {
    return this.fetched.at(-1);
  }

  get needsFetch(): boolean {
    return this.fetched.length === 0 && this.next < this.end;
  }

  take(): DocumentVersion {
    const version = this.fetched.pop()!;
    this.next = version.seq_no + 1;
    return version;
  }

  /** An index that was deleted since its name was resolved has no more changes. */
  async fetch(size: number, signal: AbortSignal): Promise<void> {
    const { index, shard, next: from } = this;
    try {
      const { versions, end } = await this.shards.call(index, shard, ReadChanges, { from, size }, { signal });
      if (from > end) throw illegalArgument(`the cursor is past the end of [${index.name}][${shard}]`);
      this.fetched = versions.toReversed();
      this.end = end;
    } catch (error) {
      if (!isAnnalError(error, 'index_not_found_exception')) throw error;
      this.end = from;
    }
  }

  /** Resolves once the shard has a change that the last fetch did not know. */
  grown(signal: AbortSignal): Promise<void> {
    return this.shards.call(this.index, this.shard, AwaitEvent, { seqNo: this.end }, { signal });
  }
}

/** The shard whose next change is the oldest, so that a rolled-over index comes before its successor. */
export function oldestOf(feeds: readonly ShardFeed[]): ShardFeed | undefined {
  let oldest: ShardFeed | undefined;
  for (const feed of feeds) {
    if (feed.head && (!oldest || feed.head.recorded_at < oldest.head!.recorded_at)) oldest = feed;
  }
  return oldest;
}
