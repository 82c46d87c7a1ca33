import { decodeEvent, type IndexDefinition, isExpired, type Micros } from '#events';
import type { Hash } from '#merkle';
import { type BlockCache, type ByteSource, LeafFile, Segment } from '#segments';
import { type Archive, noArchive } from '../ageing/archive';
import { SealedHistory, type StoredLeaves } from '../ageing/sealed-history';
import { readEvents } from '../read/event-pages';
import type { Contents } from '../state/contents';
import { lendContents } from '../state/lend-contents';
import type { SeedEvent } from '../state/seed';
import { unwrapContent } from './checked-file';
import {
  type Commit,
  COMMIT_FILE,
  decodeCommit,
  decodeDefinition,
  decodeHashes,
  definitionFile,
  hashFile,
  leafFile,
  segmentFile,
} from './commit';
import type { StoredSegment } from './segment-store';
import { readSupersessions } from './supersession-files';

/** Opens one of a commit's files by its name. */
export type CommitFiles = (name: string) => ByteSource;

export async function readCommit(files: CommitFiles): Promise<Commit> {
  return decodeCommit(await readContent(files(COMMIT_FILE)));
}

/** A commit that is only read, wherever its files lie. It has no log and no writer. */
export class StoredShard {
  readonly segments: StoredSegment[] = [];
  readonly leaves: StoredLeaves[] = [];
  private readonly definitions = new Map<number, IndexDefinition>();

  private constructor(
    readonly commit: Commit,
    private readonly files: CommitFiles,
    readonly history: SealedHistory,
  ) {}

  static async open(
    files: CommitFiles,
    cache: BlockCache,
    archive: Archive = noArchive(),
  ): Promise<StoredShard> {
    const shard = new StoredShard(await readCommit(files), files, new SealedHistory(archive, cache));
    try {
      for (const committed of shard.commit.segments) {
        const ends = await readSupersessions(committed, (file) => readContent(files(file)));
        const segment = await Segment.open(files(segmentFile(committed.name)), cache);
        const supersessions = segment.isHistory ? undefined : ends;
        shard.segments.push({ name: committed.name, segment, supersessions, sealed: committed.sealed });
      }
      for (const { name, until } of shard.commit.leaves) {
        shard.leaves.push({ name, until, file: await LeafFile.open(files(leafFile(name)), cache) });
      }
      return shard;
    } catch (error) {
      shard.close();
      throw error;
    }
  }

  /** Lends its versions. */
  read<T>(use: (contents: Contents) => Promise<T>): Promise<T> {
    const { segments, leaves, history } = this;
    return lendContents({ progress: this.commit.progress, segments, leaves, buffers: [], history }, use);
  }

  async readHashes(file: number): Promise<Hash[]> {
    return decodeHashes(await readContent(this.files(hashFile(this.commit.hashes[file]))));
  }

  /** A definition that some event names. */
  async definitionOf(version: number): Promise<IndexDefinition> {
    if (!this.definitions.has(version)) {
      const content = await readContent(this.files(definitionFile(version)));
      this.definitions.set(version, decodeDefinition(content));
    }
    return this.definitions.get(version)!;
  }

  /** Its events from a `seq_no` up to a time, as their exact lines. */
  async *events(from: number, until: Micros): AsyncIterable<SeedEvent> {
    while (from < this.commit.progress.nextSeqNo) {
      const { lines } = await this.read((contents) => readEvents(contents, { from }));
      for (const line of lines) {
        const event = decodeEvent(line);
        if (isExpired(event)) {
          yield { line };
          continue;
        }
        const { epoch, recorded_at: recordedAt, mapping_version: version } = event;
        if (recordedAt > until) return;
        yield { line, facts: { epoch, recordedAt, definition: await this.definitionOf(version) } };
      }
      from += lines.length;
    }
  }

  close(): void {
    for (const { segment } of this.segments.splice(0)) segment.release();
    for (const { file } of this.leaves.splice(0)) file.release();
    this.history.close();
  }
}

async function readContent(source: ByteSource): Promise<Buffer> {
  try {
    return unwrapContent(source.name, await source.read(0, source.size));
  } finally {
    source.close();
  }
}
