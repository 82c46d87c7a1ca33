import type { CommitFiles, MountFiles } from '#shard';
import type { StoredFile } from '../format/stored-file';
import type { ShardInSnapshot } from './shard-in-snapshot';
import type { SharedCache } from './shared-cache';

/** A `shared_cache` mount: the node keeps only what reads have asked for, while there is room. */
export class CachedFiles implements MountFiles {
  private readonly opened = new Map<string, StoredFile>();

  constructor(
    private readonly snapshot: ShardInSnapshot,
    private readonly cache: SharedCache,
  ) {}

  open(): Promise<CommitFiles> {
    return this.snapshot.open((source, file) => {
      const counts = this.snapshot.readsOf(file);
      this.opened.set(file.name, file);
      return {
        ...source,
        read: (offset, length) => this.cache.read(file.blob, source, offset, length, counts),
      };
    });
  }

  openOriginals(): Promise<CommitFiles> {
    return this.snapshot.open();
  }

  async distrust(name: string): Promise<void> {
    const file = this.opened.get(name);
    if (file) this.cache.forget(file.blob, file.size);
  }

  /** Drops all that the cache has of this shard. */
  clear(): void {
    for (const { blob, size } of this.opened.values()) this.cache.forget(blob, size);
  }

  /** What the cache has of it stays until it ages out, since another mount may read the same blobs. */
  async close(): Promise<void> {
    this.snapshot.close();
  }
}
