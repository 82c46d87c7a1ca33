import { mkdirSync, statfsSync } from 'node:fs';
import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { Logger } from 'pino';
import { Semaphore } from '#actors';
import { messageOf } from '#errors';
import { horizonOf, type IndexMetadata } from '#metadata';
import { LOGGER, NodeSettings } from '#platform';
import type { MountReads, Recovery } from '#protocol';
import { MountedShard, type MountFiles, type ShardResources } from '#shard';
import { CachedFiles, CopiedFiles, type SavedShard, ShardInSnapshot, SharedCache } from '#snapshots';
import { SavedArchives } from '../ageing/saved-archives';
import { DATA_NODE_OPTIONS, type DataNodeOptions } from '../options';
import { SnapshotReader } from '../snapshots/snapshot-reader';
import { sharedCacheSize } from './cache-size';

/** Enough to fill a link, and few enough to leave it to searches too. */
const MAX_DOWNLOADS = 4;

interface OpenMount {
  uuid: string;
  shard: number;
  snapshot: ShardInSnapshot;
  files: MountFiles;
}

/** Opens the shards of mounted indices, and holds the cache that they share. */
@Injectable()
export class Mounts implements OnApplicationShutdown {
  readonly cache: SharedCache;
  private readonly downloads = new Semaphore(MAX_DOWNLOADS);
  private readonly opened = new Set<OpenMount>();

  constructor(
    @Inject(DATA_NODE_OPTIONS) { directory, cacheFile, roles }: DataNodeOptions,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly snapshots: SnapshotReader,
    private readonly archives: SavedArchives,
    settings: NodeSettings,
  ) {
    mkdirSync(directory, { recursive: true });
    const { blocks, bsize } = statfsSync(directory);
    this.cache = new SharedCache(cacheFile, sharedCacheSize(settings, roles, blocks * bsize));
  }

  /** `recovery` is done once a full copy is complete. The shard answers before that. */
  async open(
    index: IndexMetadata,
    recovery: Recovery,
    directory: string,
    resources: ShardResources,
  ): Promise<MountedShard> {
    const mount = index.mount!;
    const label = `[${index.name}], mounted from [${mount.repository}:${mount.snapshot}],`;
    const snapshot = new ShardInSnapshot({
      repository: () => this.snapshots.repository(mount.repository),
      files: async () => ((await this.snapshots.index(mount)).shards[recovery.shard] as SavedShard).files,
    });
    const onWarm = (): void => {
      Object.assign(recovery, { stage: 'DONE', endedAt: resources.clock.now() });
    };
    const onError = (err: unknown): void =>
      this.logger.warn({ err }, `${label} cannot be copied: ${messageOf(err)}`);
    recovery.stage = 'INDEX';
    const files =
      mount.storage === 'full_copy'
        ? await CopiedFiles.open(snapshot, {
            directory,
            downloads: this.downloads,
            progress: recovery,
            onWarm,
            onError,
          })
        : new CachedFiles(snapshot, this.cache);
    const entry = { uuid: index.uuid, shard: recovery.shard, snapshot, files };
    this.opened.add(entry);
    snapshot.signal.addEventListener('abort', () => this.opened.delete(entry));
    const archive = this.archives.of(mount, recovery.shard, horizonOf(index), (repository, stored) =>
      new CachedFiles(
        new ShardInSnapshot({ repository: async () => repository, files: async () => stored }),
        this.cache,
      ).open(),
    );
    const shard = await MountedShard.open({ ...resources, label, files, archive });
    if (mount.storage === 'shared_cache') onWarm();
    return shard;
  }

  readsOf(uuids: string[]): MountReads[] {
    return this.among(uuids).map(({ uuid, shard, snapshot }) => ({
      uuid,
      shard,
      files: snapshot.statistics(),
    }));
  }

  /** A full copy is no cache, and stays. Gives the number of shards. */
  clearCacheOf(uuids: string[]): number {
    const mounts = this.among(uuids);
    for (const { files } of mounts) if (files instanceof CachedFiles) files.clear();
    if (mounts.length === this.opened.size) this.cache.clear();
    return mounts.length;
  }

  onApplicationShutdown(): void {
    this.cache.clear();
  }

  private among(uuids: string[]): OpenMount[] {
    const wanted = new Set(uuids);
    return [...this.opened].filter(({ uuid }) => wanted.has(uuid));
  }
}
