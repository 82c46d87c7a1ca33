import { AnnalError, isAnnalError } from '#errors';
import type { Micros } from '#events';
import { generationsOf, horizonOf, indexByUuid, type IndexMetadata, type MetadataView } from '#metadata';
import { ListSegments, ReadSegment, SyncShard } from '#protocol';
import type { BlockCache, ByteSource, Segment } from '#segments';
import { type Archive, notAvailable, openSegments, type SegmentListing } from '#shard';
import type { ShardClient } from '#shard-client';
import type { ShardId } from '../shards/shard-factory';

/** Milliseconds to wait for a generation's shard that is away, before the read says that it cannot be answered. */
const PATIENCE_MS = 30_000;

/** A shard's generations as the metadata has them now, each on whichever node and tier it has come to. */
export class LiveArchive implements Archive {
  constructor(
    private readonly id: ShardId,
    private readonly metadata: MetadataView,
    private readonly shards: ShardClient,
  ) {}

  get seals(): Micros[] {
    return generationsOf(this.metadata.current, this.id.uuid).map(({ generation }) => generation.until);
  }

  get horizon(): Micros {
    return horizonOf(this.index);
  }

  get trimmedTo(): number {
    return this.index?.trim?.positions[this.id.shard] ?? 0;
  }

  async open(until: Micros, cache: BlockCache): Promise<Segment[]> {
    const listed = await this.ask(until, (holder) =>
      this.shards.call(holder, this.id.shard, ListSegments, {}, { patienceMs: PATIENCE_MS }),
    );
    return openSegments(
      listed.map((listing) => this.sourceOf(until, listing)),
      cache,
    );
  }

  async isKept(until: Micros): Promise<boolean> {
    try {
      await this.ask(until, (holder) =>
        this.shards.call(holder, this.id.shard, SyncShard, {}, { patienceMs: 0 }),
      );
    } catch (error) {
      if (isAnnalError(error)) return false;
      throw error;
    }
    // A snapshot that began before the seal does not have the generation, and must find its versions in the parent.
    const running = [...this.metadata.current.snapshots.running.values()];
    return !running.some(({ indices }) => indices.some(({ uuid }) => uuid === this.id.uuid));
  }

  private get index(): IndexMetadata | undefined {
    return indexByUuid(this.metadata.current, this.id.uuid);
  }

  private sourceOf(until: Micros, { name, size }: SegmentListing): ByteSource {
    const read = async (offset: number, length: number): Promise<Buffer> => {
      const bytes = await this.ask(until, (holder) =>
        this.shards.call(holder, this.id.shard, ReadSegment, { name, offset, length }, { patienceMs: 0 }),
      ).catch((error: unknown) => {
        throw isAnnalError(error, 'unavailable_shards_exception') ? notAvailable(error) : error;
      });
      return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    };
    return { name, size, read, close: () => {} };
  }

  /** A generation that is deleted or replaced meanwhile has the whole read tried again, on the new metadata. */
  private async ask<T>(until: Micros, call: (holder: IndexMetadata) => Promise<T>): Promise<T> {
    const holder = generationsOf(this.metadata.current, this.id.uuid).find(
      ({ generation }) => generation.until === until,
    );
    const gone = (): AnnalError =>
      new AnnalError('shard_not_available_exception', 'a generation of history has just gone');
    if (!holder) throw gone();
    return call(holder).catch((error: unknown) => {
      throw isAnnalError(error, 'index_not_found_exception') ? gone() : error;
    });
  }
}
