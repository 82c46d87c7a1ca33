import { mkdirSync, statfsSync } from 'node:fs';
import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';
import { Semaphore } from '#actors';
import { messageOf } from '#errors';
import { horizonOf, type IndexMetadata, MetadataView, type Mount, repositoryOf } from '#metadata';
import { LOGGER, NodeSettings } from '#platform';
import type { MountReads, Recovery } from '#protocol';
import { type Repository, RepositoryPool } from '#repositories';
import { MountedShard, type MountFiles, type ShardResources } from '#shard';
import {
  CachedFiles,
  CopiedFiles,
  type Manifest,
  readManifest,
  type SavedShard,
  ShardInSnapshot,
  SharedCache,
} from '#snapshots';
import { SavedArchives } from '../ageing/saved-archives';
import { DATA_NODE_OPTIONS, type DataNodeOptions } from '../options';
import { sharedCacheSize } from './cache-size';

/** Enough to fill a link, and few enough to leave it to searches too. */
const MAX_DOWNLOADS = 4;
/** The shards of one snapshot open within moments of each other, and share one reading of its manifest. */
const MANIFEST_CACHE = { max: 2, ttl: 1000, ttlAutopurge: true };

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
  private readonly manifests = new LRUCache<string, Manifest>(MANIFEST_CACHE);
  private readonly opened = new Set<OpenMount>();

  constructor(
    @Inject(DATA_NODE_OPTIONS) { directory, cacheFile, roles }: DataNodeOptions,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly metadata: MetadataView,
    private readonly repositories: RepositoryPool,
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
      repository: () => this.repositoryOf(mount),
      files: async () => (await this.savedShardOf(mount, recovery.shard)).files,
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

  private async repositoryOf({ repository }: Mount): Promise<Repository> {
    return this.repositories.get(repositoryOf(this.metadata.current, repository));
  }

  private async savedShardOf(mount: Mount, shard: number): Promise<SavedShard> {
    const manifest =
      this.manifests.get(mount.uuid) ?? (await readManifest(await this.repositoryOf(mount), mount));
    this.manifests.set(mount.uuid, manifest);
    return manifest.indices.find(({ index }) => index === mount.index)!.shards[shard] as SavedShard;
  }
}
