import { join } from 'node:path';
import { Inject, Injectable } from '@nestjs/common';
import type { Clock } from '#events';
import type { FromSnapshot } from '#metadata';
import { CLOCK } from '#platform';
import type { Recovery } from '#protocol';
import type { Repository } from '#repositories';
import { FileSeed, type Seed } from '#shard';
import { downloadFile, type SavedShard } from '#snapshots';
import { SavedArchives } from '../ageing/saved-archives';
import { SnapshotReader } from '../snapshots/snapshot-reader';

/** Gives the shards of a restored index their events from its snapshot. */
@Injectable()
export class SnapshotSeeds {
  constructor(
    private readonly snapshots: SnapshotReader,
    private readonly archives: SavedArchives,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  /** Nothing for a shard that the snapshot lacks, which so begins empty. */
  async of(filling: FromSnapshot, recovery: Recovery, signal: AbortSignal): Promise<Seed | undefined> {
    if (filling.shards_until[recovery.shard] === null) return undefined;
    const repository = await this.snapshots.repository(filling.repository);
    const { shards, history } = await this.snapshots.index(filling);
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
