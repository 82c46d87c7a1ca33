import { decodeEvent, type IndexDefinition, type Micros } from '#events';
import { parseJson } from '#json';
import { type BlockCache, type ByteSource, type LiveSegment, Segment, Supersessions } from '#segments';
import { readEvents } from '../read/event-pages';
import { Contents } from '../state/contents';
import type { SeedEvent } from '../state/seed';
import { unwrapContent } from './checked-file';
import { type Commit, COMMIT_FILE, definitionFile, segmentFile, supersessionFile } from './commit';
import { decodeSupersessions } from './shard-directory';

/** Opens one of a commit's files by its name. */
export type CommitFiles = (name: string) => ByteSource;

export async function readCommit(files: CommitFiles): Promise<Commit> {
  return parseJson((await readContent(files(COMMIT_FILE))).toString()) as unknown as Commit;
}

/** A commit that is only read, wherever its files lie. It has no log and no writer. */
export class StoredShard {
  readonly segments: LiveSegment[] = [];
  private readonly definitions = new Map<number, IndexDefinition>();

  private constructor(
    readonly commit: Commit,
    private readonly files: CommitFiles,
  ) {}

  static async open(files: CommitFiles, cache: BlockCache): Promise<StoredShard> {
    const shard = new StoredShard(await readCommit(files), files);
    try {
      for (const committed of shard.commit.segments) {
        const ends =
          committed.supersessions > 0
            ? await readContent(files(supersessionFile(committed)))
            : Buffer.alloc(0);
        const segment = await Segment.open(files(segmentFile(committed.name)), cache);
        const supersessions = segment.isHistory ? undefined : Supersessions.from(decodeSupersessions(ends));
        shard.segments.push({ segment, supersessions });
      }
      return shard;
    } catch (error) {
      shard.close();
      throw error;
    }
  }

  get contents(): Contents {
    const { time, nextSeqNo } = this.commit.progress;
    return new Contents(time, nextSeqNo, this.segments, []);
  }

  /** A definition that some event names. */
  async definitionOf(version: number): Promise<IndexDefinition> {
    if (!this.definitions.has(version)) {
      const content = await readContent(this.files(definitionFile(version)));
      this.definitions.set(version, parseJson(content.toString()) as unknown as IndexDefinition);
    }
    return this.definitions.get(version)!;
  }

  /** Its events from a `seq_no` up to a time, as their exact lines. */
  async *events(from: number, until: Micros): AsyncIterable<SeedEvent> {
    while (from < this.commit.progress.nextSeqNo) {
      const { lines } = await readEvents(this.contents, { from });
      for (const line of lines) {
        const { epoch, recorded_at: recordedAt, mapping_version: version } = decodeEvent(line);
        if (recordedAt > until) return;
        yield { line, epoch, recordedAt, definition: await this.definitionOf(version) };
      }
      from += lines.length;
    }
  }

  close(): void {
    for (const { segment } of this.segments.splice(0)) segment.release();
  }
}

async function readContent(source: ByteSource): Promise<Buffer> {
  try {
    return unwrapContent(source.name, await source.read(0, source.size));
  } finally {
    source.close();
  }
}
