import { setMaxListeners } from 'node:events';
import { Injectable } from '@nestjs/common';
import { unsupported } from '#errors';
import { formatMicros, historyExpired } from '#events';
import { Mapping } from '#mapping';
import { indexByUuid, type IndexMetadata, MetadataView, shardsForRouting } from '#metadata';
import { timerDelayOf } from '#notation';
import type { DocumentVersion } from '#shard';
import { ShardClient } from '#shard-client';
import { shownSource, type SourceFilter, versionFieldsOf } from '#source';
import type { IndicesParameters } from '../http';
import { ReadTargets } from '../shards/read-targets';
import type { FeedCursor } from './feed-cursor';
import { oldestOf, ShardFeed } from './shard-feed';

/** One reader's feed. Reading moves its cursor. */
export interface Feed {
  expression: string;
  options: IndicesParameters;
  sourceFilter?: SourceFilter;
  cursor: FeedCursor;
  /** Whether the reader came with no cursor and has read nothing yet. It takes what is left of the history. */
  isNew: boolean;
  /** Set if changes after the start of the last page have expired: the earliest time that is still whole. */
  earliestTime?: string;
  signal: AbortSignal;
}

export interface PageLimits {
  size: number;
  /** The page ends with the change that takes its sources past this many characters. */
  weight: number;
  /** How long to wait if there is no change yet. -1 is for ever. */
  waitMs: number;
}

/** Reads the changes of whatever a name stands for, which it resolves anew for each page. */
@Injectable()
export class ChangeFeeds {
  constructor(
    private readonly targets: ReadTargets,
    private readonly shards: ShardClient,
    private readonly metadata: MetadataView,
  ) {}

  async skipToEnd(feed: Feed): Promise<void> {
    for (const { index, shard, end } of await this.open(feed, 0))
      feed.cursor.moveTo(index.uuid, shard, { next: end });
  }

  /** Gives one page. As each change is given, the cursor stands just after it. */
  async *page(feed: Feed, { size, weight, waitMs }: PageLimits): AsyncGenerator<object> {
    const shards = await this.openWhenAny(feed, size, waitMs);
    for (let left = size, room = weight, next; left > 0 && room > 0 && (next = oldestOf(shards)); left--) {
      const version = next.take();
      room -= version.source?.length ?? 0;
      feed.cursor.moveTo(next.index.uuid, next.shard, next.place);
      yield describe(next.index, version, feed.sourceFilter);
      if (next.needsFetch && left > 1 && room > 0) await next.fetch(left - 1, feed.signal);
      // What has been given stands, and the next page is refused.
      if (next.hasMissed) return;
    }
  }

  private async openWhenAny(feed: Feed, size: number, waitMs: number): Promise<ShardFeed[]> {
    const deadline = performance.now() + timerDelayOf(waitMs);
    for (;;) {
      const { version } = this.metadata.current;
      const shards = await this.open(feed, size);
      const remainingMs = deadline - performance.now();
      if (size === 0 || remainingMs <= 0 || oldestOf(shards)) return shards;
      if (!(await this.awaitNews(shards, version, remainingMs, feed.signal))) return shards;
    }
  }

  private async open(feed: Feed, size: number): Promise<ShardFeed[]> {
    const { expression, options, cursor, signal } = feed;
    const shards = new Map<string, ShardFeed>();
    for (const { index, asOf, filter, routing } of await this.targets.resolve(expression, options)) {
      if (asOf !== undefined) throw unsupported('a time selector on _changes', 'a feed resumes with [since]');
      if (filter)
        throw unsupported('_changes through an alias with a filter', `follow [${index.name}] itself`);
      for (const shard of shardsForRouting(index, routing)) {
        shards.set(
          `${index.uuid}/${shard}`,
          new ShardFeed(this.shards, index, shard, cursor.placeIn(index.uuid, shard)),
        );
      }
    }
    cursor.keepOnly((uuid) => indexByUuid(this.metadata.current, uuid) !== undefined);
    const opened = [...shards.values()];
    await Promise.all(opened.map((shard) => shard.fetch(Math.ceil(size / opened.length), signal)));
    tellOfExpiry(feed, opened);
    return opened;
  }

  /** Whether a shard grew, or the names may have changed, before the time was up or the reader left. */
  private awaitNews(
    shards: ShardFeed[],
    version: number,
    waitMs: number,
    signal: AbortSignal,
  ): Promise<boolean> {
    if (signal.aborted) return Promise.resolve(false);
    if (this.metadata.current.version > version) return Promise.resolve(true);
    const waiting = new AbortController();
    setMaxListeners(0, waiting.signal);
    return new Promise<boolean>((resolve) => {
      const timer = setTimeout(() => resolve(false), waitMs);
      const names = this.metadata.changes.subscribe((next) => next.version > version && resolve(true));
      signal.addEventListener('abort', () => resolve(false), { signal: waiting.signal });
      waiting.signal.addEventListener('abort', () => {
        clearTimeout(timer);
        names.unsubscribe();
      });
      // The next fetch reports a shard's failure, if it lasts.
      const look = (): void => resolve(true);
      for (const shard of shards) shard.grown(waiting.signal).then(look, look);
    }).finally(() => waiting.abort());
  }
}

/** Refuses a reader whose next changes have expired since it got its cursor, and gives it one that goes on without them. */
function tellOfExpiry(feed: Feed, shards: ShardFeed[]): void {
  const isRefused = !feed.isNew && shards.some((shard) => shard.hasMissed);
  feed.isNew = false;
  let horizon = 0;
  for (const shard of shards) {
    if (shard.cutAt === undefined) continue;
    horizon = Math.max(horizon, shard.cutAt);
    shard.acceptCut();
    feed.cursor.moveTo(shard.index.uuid, shard.shard, shard.place);
  }
  if (isRefused) throw historyExpired(horizon, { cursor: feed.cursor.toString() });
  feed.earliestTime = horizon > 0 ? formatMicros(horizon) : undefined;
}

function describe(index: IndexMetadata, version: DocumentVersion, filter: SourceFilter | undefined): object {
  return {
    _index: index.name,
    _id: version.id,
    ...versionFieldsOf(version),
    _routing: version.routing,
    _source: shownSource(Mapping.of(index.definition), version.source, filter),
  };
}
