import { join } from 'node:path';
import { stringifyJson } from '#json';
import { type ByteSource, checkedCopyOf, fileSource } from '#segments';
import { marksOf } from '../state/command-memory';
import { checkedBytesOf, wrapContent } from './checked-file';
import { type Commit, COMMIT_FILE, filesOf, pagedFilesOf } from './commit';
import type { SegmentStore } from './segment-store';

export interface HeldFile {
  name: string;
  size: number;
  /** Only a segment's name says what its bytes are. Those of other files recur in other shards and copies. */
  isSegment: boolean;
  /** Its bytes in order. Throws `corrupt_index_exception` before it gives any that fail their checksum. */
  read(): AsyncIterable<Buffer> | Iterable<Buffer>;
}

/** A commit whose files stay readable, while flushes and merges go on and delete them. */
export class HeldCommit {
  /** The commit's own file, and those that it names. */
  readonly files: HeldFile[];
  private readonly sources: ByteSource[] = [];

  private constructor(readonly commit: Commit) {
    const bytes = wrapContent(Buffer.from(stringifyJson(commit)));
    this.files = [smallFile(COMMIT_FILE, bytes)];
  }

  /** The commands that the shard remembers are cut to their high-water marks, which a later copy needs alone. */
  static of(store: SegmentStore): Promise<HeldCommit> {
    return store.atRest(async (commit) => {
      const held = new HeldCommit({ ...commit, commands: marksOf(commit.commands) });
      const segments = new Set(pagedFilesOf(commit));
      try {
        for (const name of filesOf(commit)) {
          await held.add(fileSource(join(store.directory.path, name)), segments.has(name));
        }
        return held;
      } catch (error) {
        held.release();
        throw error;
      }
    });
  }

  release(): void {
    for (const source of this.sources) source.close();
  }

  private async add(source: ByteSource, isSegment: boolean): Promise<void> {
    const { name, size } = source;
    this.sources.push(source);
    if (isSegment) {
      this.files.push({ name, size, isSegment, read: () => checkedCopyOf(source) });
      return;
    }
    this.files.push(smallFile(name, await checkedBytesOf(source)));
    source.close();
  }
}

function smallFile(name: string, bytes: Buffer): HeldFile {
  return { name, size: bytes.length, isSegment: false, read: () => [bytes] };
}
