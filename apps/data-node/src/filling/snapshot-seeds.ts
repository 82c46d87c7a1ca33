import { join } from 'node:path';
import { Inject, Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { Clock } from '#events';
import { type FromSnapshot, MetadataView, repositoryOf } from '#metadata';
import { CLOCK } from '#platform';
import type { Recovery } from '#protocol';
import { type Repository, RepositoryPool } from '#repositories';
import { FileSeed, type Seed } from '#shard';
import { downloadFile, type Manifest, readManifest, type SavedShard } from '#snapshots';
import { SavedArchives } from '../ageing/saved-archives';

/** The shards of one restore open within moments of each other, and share one reading of its manifest. */
const MANIFEST_CACHE = { max: 2, ttl: 10_000, ttlAutopurge: true };

/** Gives the shards of a restored index their events from its snapshot. */
@Injectable()
export class SnapshotSeeds {
  private readonly manifests = new LRUCache<FromSnapshot, Manifest>(MANIFEST_CACHE);

  constructor(
    private readonly metadata: MetadataView,
    private readonly repositories: RepositoryPool,
    private readonly archives: SavedArchives,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  /** Nothing for a shard that the snapshot lacks, which so begins empty. */
  async of(filling: FromSnapshot, recovery: Recovery, signal: AbortSignal): Promise<Seed | undefined> {
    if (filling.shards_until[recovery.shard] === null) return undefined;
    const repository = await this.repositories.get(repositoryOf(this.metadata.current, filling.repository));
    const manifest = this.manifests.get(filling) ?? (await readManifest(repository, filling));
    this.manifests.set(filling, manifest);
    const { shards, history } = manifest.indices.find(({ index }) => index === filling.index)!;
    const saved = shards[recovery.shard] as SavedShard;
    recovery.events.total = saved.tree.size;
    return new FileSeed({
      size: saved.tree.size,
      until: saved.until,
      asOf: filling.as_of,
      archive: this.archives.of(filling, recovery.shard, history?.horizon ?? 0),
      download: (directory) => this.download(repository, saved, directory, recovery, signal),
      onProgress(events) {
        signal.throwIfAborted();
        recovery.events.recovered = events;
      },
    });
  }

  private async download(
    repository: Repository,
    { files }: SavedShard,
    directory: string,
    recovery: Recovery,
    signal: AbortSignal,
  ): Promise<void> {
    recovery.stage = 'INDEX';
    recovery.files = files.map(({ name, size }) => ({ name, size, recovered: 0 }));
    for (const [at, file] of files.entries()) {
      const onBytes = (bytes: number, throttledMs: number): void => {
        recovery.files[at].recovered += bytes;
        recovery.throttledMs += throttledMs;
      };
      await downloadFile(repository, file, join(directory, file.name), { signal, onBytes });
    }
    recovery.stage = 'TRANSLOG';
    recovery.downloadedAt = this.clock.now();
  }
}
