import { illegalArgument, isAnnalError } from '#errors';
import type { Micros } from '#events';
import type { IndexMetadata } from '#metadata';
import { AwaitEvent, ReadChanges } from '#protocol';
import type { DocumentVersion, Expiry } from '#shard';
import type { ShardClient } from '#shard-client';
import type { Place } from './feed-cursor';

/** One shard's changes from some place on, fetched a page at a time. */
export class ShardFeed {
  /** The `seq_no` that the shard's next event will take, as of the last fetch. */
  end = 0;
  /** The next one is last. */
  private fetched: DocumentVersion[] = [];
  private expiry?: Expiry;
  private next: number;
  /** The horizon that the reader has been told of, or 0. */
  private known: Micros;

  constructor(
    private readonly shards: ShardClient,
    readonly index: IndexMetadata,
    readonly shard: number,
    place: Place,
  ) {
    this.next = place.next;
    this.known = place.horizon ?? 0;
  }

  get place(): Place {
    return { next: this.next, horizon: this.cutAt === undefined ? undefined : this.known };
  }

  /** The horizon, if some of the changes from here on have expired. */
  get cutAt(): Micros | undefined {
    return this.expiry && this.next <= this.expiry.lastSeqNo ? this.expiry.horizon : undefined;
  }

  /** Whether changes from here on have expired, and the reader does not know. */
  get hasMissed(): boolean {
    return (this.cutAt ?? 0) > this.known;
  }

  get head(): DocumentVersion | undefined {
    return this.fetched.at(-1);
  }

  get needsFetch(): boolean {
    return this.fetched.length === 0 && this.next < this.end;
  }

  /** To be called as the reader is told of `cutAt`. */
  acceptCut(): void {
    this.known = this.cutAt ?? 0;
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
      const { versions, expiry, end } = await this.shards.call(
        index,
        shard,
        ReadChanges,
        { from, size },
        { signal },
      );
      if (from > end) throw illegalArgument(`the cursor is past the end of [${index.name}][${shard}]`);
      this.fetched = versions.toReversed();
      this.expiry = expiry;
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
