import { decodeEvent, type DocumentEvent, encodeEvent, type IndexDefinition, isExpired } from '#events';
import { type FromIndex, type IndexMetadata, sourceShardsOf } from '#metadata';
import { GetDefinition, ReadEvents } from '#protocol';
import type { Seed, SeedEvent } from '#shard';
import type { ShardClient } from '#shard-client';

interface Copied {
  event: DocumentEvent;
  line: string;
  shard: number;
}

/** One shard's events for a clone or a shrink. A clone's are the same bytes, so it has the same Merkle roots. */
export class CopySeed implements Seed {
  readonly until: number;
  private readonly sourceShards: number[];
  private readonly definitions = new Map<number, IndexDefinition>();

  constructor(
    private readonly shards: ShardClient,
    private readonly source: IndexMetadata,
    target: { shard: number; shardCount: number; filling: FromIndex },
    private readonly signal: AbortSignal,
  ) {
    this.until = target.filling.until;
    this.sourceShards = sourceShardsOf(target.shard, target.shardCount, source.shardCount);
  }

  async *events(fromSeqNo: number): AsyncIterable<SeedEvent> {
    const isClone = this.sourceShards.length === 1;
    const copies = isClone ? this.read(this.sourceShards[0], fromSeqNo) : this.interleaved(fromSeqNo);
    for await (const { event, line, shard } of copies) {
      if (isExpired(event)) {
        yield { line };
        continue;
      }
      const definition =
        this.definitions.get(event.mapping_version) ?? (await this.fetchDefinition(shard, event));
      yield { line, facts: { epoch: event.epoch, recordedAt: event.recorded_at, definition } };
    }
  }

  /** The source shards' events by time and then by shard, numbered anew. Expired ones have no place in a new tree. */
  private async *interleaved(fromSeqNo: number): AsyncGenerator<Copied> {
    const readers = this.sourceShards.map((shard) => this.read(shard, 0));
    const next = await Promise.all(readers.map(async (reader) => (await reader.next()).value));
    for (let seqNo = 0; ; seqNo++) {
      const times = next.map((copy) => copy?.event.recorded_at ?? Infinity);
      const first = times.indexOf(Math.min(...times));
      const copy = next[first];
      if (!copy) return;
      if (seqNo >= fromSeqNo) yield { ...copy, line: encodeEvent({ ...copy.event, seq_no: seqNo }) };
      next[first] = (await readers[first].next()).value;
    }
  }

  private async *read(shard: number, from: number): AsyncGenerator<Copied, undefined> {
    for (let more = true; more;) {
      const page = await this.shards.call(
        this.source,
        shard,
        ReadEvents,
        { from, asOf: this.until },
        { signal: this.signal },
      );
      this.signal.throwIfAborted();
      for (const line of page.lines) {
        const event = decodeEvent(line);
        if (this.sourceShards.length === 1 || !isExpired(event)) yield { event, line, shard };
      }
      from += page.lines.length;
      more = page.more;
    }
  }

  private async fetchDefinition(
    shard: number,
    { mapping_version: version }: DocumentEvent,
  ): Promise<IndexDefinition> {
    const definition = await this.shards.call(
      this.source,
      shard,
      GetDefinition,
      { version },
      { signal: this.signal },
    );
    this.definitions.set(version, definition);
    return definition;
  }
}
