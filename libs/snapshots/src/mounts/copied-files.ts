import { mkdir, readdir, rename, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import type { Semaphore } from '#actors';
import { type ByteSource, fileSource } from '#segments';
import { COMMIT_FILE, type CommitFiles, filesOf, type MountFiles, readCommit } from '#shard';
import { isUnreadable } from '../format/manifest';
import type { StoredFile } from '../format/stored-file';
import type { ShardInSnapshot } from './shard-in-snapshot';

/** Milliseconds before a download that failed is tried again. Reads are served from the repository meanwhile. */
const RETRY_MS = 5000;
/** Ends the name of a file until it is whole and checked. */
const PARTIAL = '.partial';

/** How far the copy has come. */
export interface Warming {
  files: { name: string; size: number; recovered: number }[];
  throttledMs: number;
}

export interface CopyOptions {
  directory: string;
  /** Shared by the node's mounts. */
  downloads: Semaphore;
  /** It is kept up to date. */
  progress: Warming;
  onWarm(): void;
  onError(error: unknown): void;
}

/** A `full_copy` mount: each file is read from the repository until it has been downloaded, and then from disk. */
export class CopiedFiles implements MountFiles {
  /** The sizes of the files that are here, by name. */
  private readonly local = new Map<string, number>();
  /** Files whose blobs failed their checksums. Their sound pages can still be read by range. */
  private readonly damaged = new Set<string>();
  private warming = Promise.resolve();

  private constructor(
    private readonly snapshot: ShardInSnapshot,
    private readonly options: CopyOptions,
  ) {}

  /** Takes up what an earlier run downloaded, and fetches the rest in the background. */
  static async open(snapshot: ShardInSnapshot, options: CopyOptions): Promise<CopiedFiles> {
    const files = new CopiedFiles(snapshot, options);
    await mkdir(options.directory, { recursive: true });
    for (const name of await readdir(options.directory)) {
      if (!name.endsWith(PARTIAL)) files.local.set(name, (await stat(files.pathOf(name))).size);
    }
    files.warm();
    return files;
  }

  /** A complete copy needs nothing of the repository. */
  async open(): Promise<CommitFiles> {
    if (!(await this.isComplete())) return this.snapshot.open((source) => this.sourceOf(source));
    const sizes = new Map(this.local);
    return (name) => this.sourceOf({ name, size: sizes.get(name)! });
  }

  openOriginals(): Promise<CommitFiles> {
    return this.snapshot.open();
  }

  async distrust(name: string): Promise<void> {
    if (!this.local.delete(name)) return;
    await rm(this.pathOf(name), { force: true });
    this.warm();
  }

  async close(): Promise<void> {
    this.snapshot.close();
    await this.warming;
  }

  private sourceOf({ name, size }: { name: string; size: number }): ByteSource {
    const counts = this.snapshot.readsOf({ name, size });
    let file: ByteSource | undefined;
    const close = (): void => {
      file?.close();
      file = undefined;
    };
    const read = async (offset: number, length: number): Promise<Buffer> => {
      if (!this.local.has(name)) {
        close();
        return (await this.snapshot.open())(name).read(offset, length);
      }
      counts.cachedReads++;
      counts.cachedBytes += length;
      return (file ??= fileSource(this.pathOf(name))).read(offset, length);
    };
    return { name, size, read, close };
  }

  private async isComplete(): Promise<boolean> {
    if (!this.local.has(COMMIT_FILE)) return false;
    const commit = await readCommit((name) => fileSource(this.pathOf(name))).catch(() => undefined);
    return commit !== undefined && filesOf(commit).every((name) => this.local.has(name));
  }

  private warm(): void {
    this.warming = this.warming.then(() => this.downloadUntilDone());
  }

  private async downloadUntilDone(): Promise<void> {
    const { signal } = this.snapshot;
    for (let failures = 0; !signal.aborted; failures++) {
      try {
        if (!(await this.isComplete())) await this.downloadMissing();
        return this.options.onWarm();
      } catch (error) {
        if (failures === 0 && !signal.aborted) this.options.onError(error);
        await pause(RETRY_MS, undefined, { signal }).catch(() => {});
      }
    }
  }

  /** The commit comes first, since that is how a node knows a shard's directory. */
  private async downloadMissing(): Promise<void> {
    const { progress, downloads } = this.options;
    const missing = (await this.snapshot.files())
      .filter(({ name }) => !this.local.has(name) && !this.damaged.has(name))
      .sort((a, b) => Number(b.name === COMMIT_FILE) - Number(a.name === COMMIT_FILE));
    progress.files = missing.map(({ name, size }) => ({ name, size, recovered: 0 }));
    for (const [at, file] of missing.entries())
      await downloads.run(() => this.download(file, progress.files[at]));
  }

  private async download(file: StoredFile, progress: Warming['files'][number]): Promise<void> {
    const partial = this.pathOf(file.name + PARTIAL);
    try {
      await this.snapshot.download(file, partial, (bytes, throttledMs) => {
        progress.recovered += bytes;
        this.options.progress.throttledMs += throttledMs;
      });
      await rename(partial, this.pathOf(file.name));
      this.local.set(file.name, file.size);
    } catch (error) {
      await rm(partial, { force: true });
      // A blob of which nothing came may only be out of reach, as on a file system that is not mounted.
      if (!isUnreadable(error) || progress.recovered === 0) throw error;
      this.damaged.add(file.name);
      this.options.onError(error);
    }
  }

  private pathOf(name: string): string {
    return join(this.options.directory, name);
  }
}
