import { setMaxListeners } from 'node:events';
import { trailLineOf } from '#audit';
import { decodeEvent, encodeEvent, type Micros } from '#events';
import { type IndexMetadata, shardsOf } from '#metadata';
import { AwaitEvent, FindFirstEvent, GetHistory, GetTreeHead, ReadEvents } from '#protocol';
import type { ShardClient } from '#shard-client';

/** Events that are held at a time, over all the shards, and the fewest that one is asked for. */
const HELD_EVENTS = 8000;
const MIN_PAGE_EVENTS = 16;
/** Versions of one id in a page. These pages are not cut by their size in bytes, so they are short. */
const PAGE_VERSIONS = 32;
/** Characters that go to the client in one write. */
const CHUNK_CHARACTERS = 64 * 1024;

/** Both times are inclusive. */
export interface TrailSpan {
  from?: Micros;
  to?: Micros;
  id?: string;
}

interface Next {
  line: string;
  time: Micros;
}

/** Reads an index's events as the lines of a trail, in order of time and then of shard. */
export class Trail {
  /** For each shard, the `seq_no` to go on from. */
  private readonly positions: number[];

  constructor(
    private readonly shards: ShardClient,
    private readonly index: IndexMetadata,
    private readonly span: TrailSpan,
  ) {
    this.positions = shardsOf(index).map(() => 0);
  }

  /** What has not been read yet, up to a number of events in each shard. */
  async *upTo(sizes: readonly number[]): AsyncIterable<string> {
    const readers = sizes.map((size, shard) => this.read(shard, size));
    const next = await Promise.all(readers.map(async (reader) => (await reader.next()).value));
    let chunk = '';
    for (let shard = earliestOf(next); shard >= 0; shard = earliestOf(next)) {
      chunk += trailLineOf(next[shard]!.line, shard);
      next[shard] = (await readers[shard].next()).value;
      if (chunk.length < CHUNK_CHARACTERS) continue;
      yield chunk;
      chunk = '';
    }
    if (chunk !== '') yield chunk;
  }

  /** All that there is, and then each new event, until the signal aborts. */
  async *follow(signal: AbortSignal): AsyncIterable<string> {
    while (!signal.aborted) {
      yield* this.upTo(await this.sizes());
      await this.grown(signal);
    }
  }

  async sizes(): Promise<number[]> {
    const heads = await this.shards.callEach(this.index, GetTreeHead, {});
    return heads.map(({ size }) => size);
  }

  /** Resolves once some shard has an event that has not been read. */
  private async grown(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    const waiting = new AbortController();
    const stop = (): void => waiting.abort();
    setMaxListeners(0, waiting.signal);
    signal.addEventListener('abort', stop);
    try {
      await Promise.race(
        this.positions.map((seqNo, shard) =>
          this.shards.call(this.index, shard, AwaitEvent, { seqNo }, { signal: waiting.signal }),
        ),
      );
    } finally {
      signal.removeEventListener('abort', stop);
      stop();
    }
  }

  private async *read(shard: number, size: number): AsyncGenerator<Next, undefined> {
    const { from, to = Infinity, id } = this.span;
    let start = this.positions[shard];
    if (start >= size) return;
    this.positions[shard] = size;
    if (from !== undefined && start === 0)
      start = (await this.shards.call(this.index, shard, FindFirstEvent, { time: from })) ?? size;
    let time = 0;
    for await (const lines of id === undefined
      ? this.pages(shard, start, size)
      : this.pagesOf(id, shard, start, size)) {
      for (const line of lines) {
        // An expired event has no time, and stays behind the one before it.
        time = decodeEvent(line).recorded_at ?? time;
        if (time > to) return;
        if (time >= (from ?? 0)) yield { line, time };
      }
    }
  }

  private async *pages(shard: number, from: number, end: number): AsyncIterable<string[]> {
    const { shards, index } = this;
    const pageEvents = Math.max(MIN_PAGE_EVENTS, Math.floor(HELD_EVENTS / index.shardCount));
    for (let more = true; more && from < end;) {
      const page = await shards.call(index, shard, ReadEvents, {
        from,
        size: Math.min(pageEvents, end - from),
      });
      yield page.lines;
      from += page.lines.length;
      more = page.more;
    }
  }

  /** Every shard is asked, since routing can put one id in several. */
  private async *pagesOf(id: string, shard: number, from: number, end: number): AsyncIterable<string[]> {
    for (let after = from - 1; after < end - 1;) {
      const request = { id, after, size: PAGE_VERSIONS, order: 'asc' as const };
      const { versions } = await this.shards.call(this.index, shard, GetHistory, request);
      yield versions.filter((version) => version.seq_no < end).map(encodeEvent);
      after = versions.at(PAGE_VERSIONS - 1)?.seq_no ?? end;
    }
  }
}

function earliestOf(next: readonly (Next | undefined)[]): number {
  let earliest = -1;
  for (let shard = 0; shard < next.length; shard++)
    if (next[shard] && (earliest < 0 || next[shard]!.time < next[earliest]!.time)) earliest = shard;
  return earliest;
}
