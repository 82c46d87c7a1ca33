import { randomBytes } from 'node:crypto';
import { Semaphore } from '#actors';
import type { Hash } from '#merkle';
import { type BlockCache, fileSource, type LiveSegment, Segment, Supersessions } from '#segments';
import type { JobRunner } from '../jobs/job-runner';
import type { WriteBuffer } from '../state/write-buffer';
import { extendHashFiles } from '../tree/hash-files';
import { type Commit, type CommittedSegment, filesOf, type LogState, segmentFile } from './commit';
import type { ShardDirectory } from './shard-directory';

export interface StoredSegment extends LiveSegment {
  name: string;
}

/** A shard's segments on disk, and the commit that names them. The two change together, in one step. */
export class SegmentStore {
  private readonly committing = new Semaphore(1);

  private constructor(
    readonly directory: ShardDirectory,
    private readonly cache: BlockCache,
    private readonly jobs: JobRunner,
    public commit: Commit,
    /** Replaced and never changed, so a reader can keep the list that it took. */
    public segments: readonly StoredSegment[] = [],
  ) {}

  static async open(directory: ShardDirectory, cache: BlockCache, jobs: JobRunner): Promise<SegmentStore> {
    return SegmentStore.at(await directory.recover(), directory, cache, jobs);
  }

  private static async at(
    commit: Commit,
    directory: ShardDirectory,
    cache: BlockCache,
    jobs: JobRunner,
  ): Promise<SegmentStore> {
    const store = new SegmentStore(directory, cache, jobs, commit);
    try {
      for (const committed of store.commit.segments) {
        const supersessions = Supersessions.from(await directory.readSupersessions(committed));
        store.segments = [...store.segments, await store.openSegment(committed.name, supersessions)];
      }
      return store;
    } catch (error) {
      store.close();
      throw error;
    }
  }

  /** Stores the buffer that follows the commit. `state` is the shard's at its end. One flush runs at a time. */
  async flush(buffer: WriteBuffer, state: LogState, signal: AbortSignal): Promise<void> {
    if (buffer.eventCount === 0) return this.change([], () => this.segments, state);
    const name = newSegmentName();
    await this.creating([name], async (opened) => {
      const stretch = buffer.stretch();
      const job = { ...stretch, path: this.directory.segmentPath(name), frontier: this.commit.frontier };
      const { frontier, blocks } = await this.jobs.run('flush', job, {
        bytes: stretch.payload.length,
        signal,
      });
      const hashes = await extendHashFiles(this.directory, this.commit.hashes, blocks);
      const unsaved = stretch.definitions.filter(({ version }) => !this.commit.definitions.includes(version));
      await Promise.all(unsaved.map((definition) => this.directory.writeDefinition(definition)));
      const definitions = [...this.commit.definitions, ...unsaved.map(({ version }) => version)];
      opened.push(await this.openSegment(name, buffer.supersessions));
      await this.change([], () => [...this.segments, ...opened], { ...state, frontier, hashes, definitions });
    });
  }

  /** Merges neighbours of one kind. One merge runs at a time. */
  async merge(inputs: StoredSegment[], signal: AbortSignal): Promise<void> {
    // Replay starts at the commit and must find each version that it supersedes in a latest segment.
    const { time } = this.commit.progress;
    const names = { latest: newSegmentName(), history: newSegmentName(), sealed: newSegmentName() };
    await this.creating(Object.values(names), async (opened) => {
      const job = {
        inputs: inputs.map(({ name, supersessions }) => ({
          path: this.directory.segmentPath(name),
          superseded: supersessions?.slice(0, supersessions.countUpTo(time)),
        })),
        paths: {
          latest: this.directory.segmentPath(names.latest),
          history: this.directory.segmentPath(names.history),
          sealed: this.directory.segmentPath(names.sealed),
        },
      };
      const bytes = inputs.reduce((total, { segment }) => total + segment.source.size, 0);
      for (const kind of await this.jobs.run('merge', job, { bytes, signal })) {
        opened.push(await this.openSegment(names[kind], new Supersessions()));
      }
      await this.change(inputs, () => {
        const since = inputs.flatMap(
          ({ supersessions }) => supersessions?.slice(supersessions.countUpTo(time)) ?? [],
        );
        const merged = opened.map((output) => ({
          ...output,
          supersessions: output.supersessions && Supersessions.from(...since),
        }));
        return this.segments.flatMap((stored) =>
          stored === inputs[0] ? merged : inputs.includes(stored) ? [] : stored,
        );
      });
    });
  }

  /** No commit is written, and so no file deleted, until `read` has settled. */
  atRest<T>(read: (commit: Commit) => Promise<T>): Promise<T> {
    return this.committing.run(() => read(this.commit));
  }

  /** Opens the files of the last commit a second time, only to be read. The caller closes the result. */
  reopen(cache: BlockCache): Promise<SegmentStore> {
    return this.atRest((commit) => SegmentStore.at(commit, this.directory, cache, this.jobs));
  }

  /** The block hashes in one of the tree's files. A later commit only adds to them. */
  readHashes(file: number): Promise<Hash[]> {
    return this.atRest(({ hashes }) => this.directory.readHashes(hashes[file]));
  }

  close(): void {
    for (const { segment } of this.segments) segment.release();
    this.segments = [];
  }

  private async openSegment(name: string, supersessions: Supersessions): Promise<StoredSegment> {
    const segment = await Segment.open(fileSource(this.directory.segmentPath(name)), this.cache);
    return { name, segment, supersessions: segment.isHistory ? undefined : supersessions };
  }

  /** Closes and deletes the new segments if `create` fails, so that a full disk gets its space back. */
  private async creating(names: string[], create: (opened: StoredSegment[]) => Promise<void>): Promise<void> {
    const opened: StoredSegment[] = [];
    try {
      await create(opened);
    } catch (error) {
      for (const { segment } of opened) segment.release();
      await this.directory.remove(names.map(segmentFile));
      throw error;
    }
  }

  /** `next` is asked again once the commit is on disk, since versions go on being superseded meanwhile. */
  private change(
    replaced: StoredSegment[],
    next: () => readonly StoredSegment[],
    changes: Partial<Commit> = {},
  ): Promise<void> {
    return this.committing.run(async () => {
      const before = this.commit;
      const commit = { ...before, ...changes };
      commit.segments = await Promise.all(
        next().map((stored) => this.saveSupersessions(stored, commit.progress.time)),
      );
      await this.directory.writeCommit(commit);
      this.segments = next();
      this.commit = commit;
      for (const { segment } of replaced) segment.release();
      const needed = new Set(filesOf(commit));
      // What cannot be deleted now is deleted when the shard next opens.
      await this.directory.remove(filesOf(before).filter((file) => !needed.has(file))).catch(() => {});
    });
  }

  private async saveSupersessions(
    { name, supersessions }: StoredSegment,
    time: number,
  ): Promise<CommittedSegment> {
    const committed = { name, supersessions: supersessions?.countUpTo(time) ?? 0 };
    const saved = this.commit.segments.find((segment) => segment.name === name)?.supersessions ?? 0;
    if (supersessions && committed.supersessions !== saved) {
      await this.directory.writeSupersessions(committed, supersessions.slice(0, committed.supersessions));
    }
    return committed;
  }
}

function newSegmentName(): string {
  return randomBytes(10).toString('hex');
}
