import { randomBytes } from 'node:crypto';
import { Semaphore } from '#actors';
import type { Micros } from '#events';
import type { Hash } from '#merkle';
import { type BlockCache, fileSource, LeafFile, type MergeOptions, Segment, Supersessions } from '#segments';
import type { OwnSegment } from '../ageing/generations';
import type { StoredLeaves } from '../ageing/sealed-history';
import type { JobOptions, JobRunner } from '../jobs/job-runner';
import type { WriteBuffer } from '../state/write-buffer';
import { extendHashFiles } from '../tree/hash-files';
import { type Commit, type CommittedSegment, filesOf, leafFile, type LogState, segmentFile } from './commit';
import type { ShardDirectory } from './shard-directory';

export interface StoredSegment extends OwnSegment {
  name: string;
}

/** The files that a flush or a merge has written and opened. */
interface Created {
  segments: StoredSegment[];
  leaves: StoredLeaves[];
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
    public leaves: readonly StoredLeaves[] = [],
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
        const supersessions = await directory.readSupersessions(committed);
        store.segments = [
          ...store.segments,
          await store.openSegment(committed.name, supersessions, committed.sealed),
        ];
      }
      for (const { name, until } of commit.leaves)
        store.leaves = [...store.leaves, await store.openLeaves(name, until)];
      return store;
    } catch (error) {
      store.close();
      throw error;
    }
  }

  /** Stores the buffer that follows the commit. `state` is the shard's at its end. One flush runs at a time. */
  async flush(buffer: WriteBuffer, state: LogState, signal: AbortSignal): Promise<void> {
    if (buffer.eventCount === 0) return this.change(() => this.segments, state);
    const name = newSegmentName();
    await this.creating([name], async (created) => {
      const stretch = buffer.stretch();
      const paths = { segment: this.directory.segmentPath(name), leaves: this.directory.leafPath(name) };
      const job = { ...stretch, paths, frontier: this.commit.frontier };
      const { frontier, blocks, written } = await this.jobs.run('flush', job, {
        bytes: stretch.payload.length,
        signal,
      });
      const hashes = await extendHashFiles(this.directory, this.commit.hashes, blocks);
      const unsaved = stretch.definitions.filter(({ version }) => !this.commit.definitions.includes(version));
      await Promise.all(unsaved.map((definition) => this.directory.writeDefinition(definition)));
      const definitions = [...this.commit.definitions, ...unsaved.map(({ version }) => version)];
      if (written.includes('segment'))
        created.segments.push(await this.openSegment(name, buffer.supersessions));
      if (written.includes('leaves')) created.leaves.push(await this.openLeaves(name, 0));
      const changes = { ...state, frontier, hashes, definitions };
      await this.change(() => [...this.segments, ...created.segments], changes, created.leaves);
    });
  }

  /** The latest segments among `inputs` must be neighbours, and come first. One merge runs at a time. */
  async merge(
    inputs: StoredSegment[],
    options: MergeOptions,
    turn: Omit<JobOptions, 'bytes'>,
  ): Promise<void> {
    // Replay starts at the commit and must find each version that it supersedes in a latest segment.
    const { time } = this.commit.progress;
    const names = { latest: newSegmentName(), history: newSegmentName(), sealed: newSegmentName() };
    await this.creating(Object.values(names), async (created) => {
      const job = {
        inputs: inputs.map(({ name, supersessions }) => ({
          path: this.directory.segmentPath(name),
          superseded: supersessions?.slice(0, supersessions.countUpTo(time)),
        })),
        paths: {
          latest: this.directory.segmentPath(names.latest),
          history: this.directory.segmentPath(names.history),
          sealed: this.directory.segmentPath(names.sealed),
          leaves: this.directory.leafPath(names.sealed),
        },
        ...options,
      };
      const bytes = inputs.reduce((total, { segment }) => total + segment.source.size, 0);
      for (const kind of await this.jobs.run('merge', job, { bytes, ...turn })) {
        const sealed = kind === 'sealed' ? options.sealUntil : undefined;
        created.segments.push(await this.openSegment(names[kind], new Supersessions(), sealed));
        if (sealed !== undefined) created.leaves.push(await this.openLeaves(names.sealed, sealed));
      }
      await this.change(() => replacing(this.segments, inputs, created.segments, time), {}, created.leaves);
    });
  }

  /** Records that no version which was superseded by `until` lies outside the sealed segments. */
  completeSeal(until: Micros): Promise<void> {
    return this.change(() => this.segments, { sealedUntil: until });
  }

  /** Lets go of the segments of the generation that was sealed at `until`, all at once. Their leaf files stay. */
  release(until: Micros): Promise<void> {
    return this.change(() => this.segments.filter(({ sealed }) => sealed !== until));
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
    for (const { file } of this.leaves) file.release();
    [this.segments, this.leaves] = [[], []];
  }

  private async openSegment(
    name: string,
    supersessions: Supersessions,
    sealed?: Micros,
  ): Promise<StoredSegment> {
    const segment = await Segment.open(fileSource(this.directory.segmentPath(name)), this.cache);
    return { name, segment, supersessions: segment.isHistory ? undefined : supersessions, sealed };
  }

  private async openLeaves(name: string, until: Micros): Promise<StoredLeaves> {
    return { name, until, file: await LeafFile.open(fileSource(this.directory.leafPath(name)), this.cache) };
  }

  /** Closes and deletes the new files if `create` fails, so that a full disk gets its space back. */
  private async creating(names: string[], create: (created: Created) => Promise<void>): Promise<void> {
    const created: Created = { segments: [], leaves: [] };
    try {
      await create(created);
    } catch (error) {
      for (const { segment } of created.segments) segment.release();
      for (const { file } of created.leaves) file.release();
      await this.directory.remove([...names.map(segmentFile), ...names.map(leafFile)]);
      throw error;
    }
  }

  /** `next` is asked again once the commit is on disk, since versions go on being superseded meanwhile. */
  private change(
    next: () => readonly StoredSegment[],
    changes: Partial<Commit> = {},
    newLeaves: StoredLeaves[] = [],
  ): Promise<void> {
    return this.committing.run(async () => {
      const before = this.commit;
      const leaves = [...this.leaves, ...newLeaves];
      const commit = { ...before, ...changes, leaves: leaves.map(({ name, until }) => ({ name, until })) };
      commit.segments = await Promise.all(
        next().map((stored) => this.saveSupersessions(stored, commit.progress.time)),
      );
      await this.directory.writeCommit(commit);
      const previous = this.segments;
      [this.segments, this.leaves, this.commit] = [next(), leaves, commit];
      for (const stored of previous) if (!this.segments.includes(stored)) stored.segment.release();
      const needed = new Set(filesOf(commit));
      // What cannot be deleted now is deleted when the shard next opens.
      await this.directory.remove(filesOf(before).filter((file) => !needed.has(file))).catch(() => {});
    });
  }

  private async saveSupersessions(
    { name, supersessions, sealed }: StoredSegment,
    time: number,
  ): Promise<CommittedSegment> {
    const committed = { name, supersessions: supersessions?.countUpTo(time) ?? 0, sealed };
    const saved = this.commit.segments.find((segment) => segment.name === name)?.supersessions ?? 0;
    if (supersessions) await this.directory.writeSupersessions(committed, supersessions, saved);
    return committed;
  }
}

/** Puts a merge's outputs in the place of its inputs. What was superseded after `time` is still in its latest one. */
function replacing(
  segments: readonly StoredSegment[],
  inputs: StoredSegment[],
  outputs: StoredSegment[],
  time: Micros,
): StoredSegment[] {
  const since = inputs.flatMap(
    ({ supersessions }) => supersessions?.slice(supersessions.countUpTo(time)) ?? [],
  );
  const merged = outputs.map((output) => ({
    ...output,
    supersessions: output.supersessions && Supersessions.from(...since),
  }));
  return segments.flatMap((stored) =>
    stored === inputs[0] ? merged : inputs.includes(stored) ? [] : stored,
  );
}

function newSegmentName(): string {
  return randomBytes(10).toString('hex');
}
