import { readdir, rm, rmdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { Logger } from 'pino';
import { Semaphore } from '#actors';
import { messageOf } from '#errors';
import { type Clock, EventLog, type Micros } from '#events';
import type { JsonObject } from '#json';
import { type CopyRole, type IndexMetadata, MetadataView } from '#metadata';
import { parseByteSize } from '#notation';
import { CLOCK, LOGGER, NodeSettings } from '#platform';
import { AddDynamicMappings, GetShardTime, ListCommit, ReadCommitFile } from '#protocol';
import { BlockCache } from '#segments';
import {
  BufferBudget,
  type FileCopy,
  type FileCopyOptions,
  isShardFile,
  type MountedShard,
  notAvailable,
  type Peer,
  Replica,
  type Seed,
  Shard,
  type ShardResources,
  WorkerJobs,
} from '#shard';
import { ShardClient } from '#shard-client';
import { Bases } from '../ageing/bases';
import { LiveArchive } from '../ageing/live-archive';
import { ControllerLink } from '../controller-link';
import { Recoveries } from '../filling/recoveries';
import { Seeds } from '../filling/seeds';
import { Mounts } from '../mounts/mounts';
import { DATA_NODE_OPTIONS, type DataNodeOptions } from '../options';

/** Node settings that bound memory, with their defaults. */
const MEMORY_SETTINGS = { 'indices.cache.size': '128mb', 'indices.memory.index_buffer_size': '96mb' };
/** Each shard that opens replays into a buffer and reads ahead in the log. */
const MAX_OPENING_SHARDS = 8;

export interface ShardId {
  uuid: string;
  shard: number;
}

export type HostedCopy = FileCopy | MountedShard;

export interface OpeningOrder extends Pick<FileCopyOptions, 'inherited'> {
  index: IndexMetadata;
  shard: number;
  role: CopyRole;
}

/** Opens shards on this node's disk, cache and worker threads. */
@Injectable()
export class ShardFactory implements OnApplicationShutdown {
  private readonly jobs = new WorkerJobs();
  private readonly opening = new Semaphore(MAX_OPENING_SHARDS);
  /** Apart, because a replica, a generation or a shard that is being filled waits for primaries to open. */
  private readonly dependent = new Semaphore(MAX_OPENING_SHARDS);
  readonly resources: ShardResources;

  constructor(
    @Inject(DATA_NODE_OPTIONS) private readonly options: DataNodeOptions,
    @Inject(LOGGER) private readonly logger: Logger,
    @Inject(CLOCK) clock: Clock,
    private readonly controller: ControllerLink,
    private readonly log: EventLog,
    private readonly seeds: Seeds,
    private readonly recoveries: Recoveries,
    private readonly mounts: Mounts,
    private readonly bases: Bases,
    private readonly metadata: MetadataView,
    private readonly shards: ShardClient,
    settings: NodeSettings,
  ) {
    const bytes = (name: keyof typeof MEMORY_SETTINGS): number =>
      parseByteSize(settings.get(name) ?? MEMORY_SETTINGS[name], name);
    const cache = new BlockCache(bytes('indices.cache.size'));
    this.resources = {
      cache,
      jobs: this.jobs,
      budget: new BufferBudget(bytes('indices.memory.index_buffer_size')),
      clock,
    };
  }

  open(order: OpeningOrder, signal: AbortSignal): Promise<HostedCopy> {
    const { index, shard, role } = order;
    return this.recoveries.track<HostedCopy>(index, shard, async (recovery) => {
      const directory = this.directoryOf({ uuid: index.uuid, shard });
      if (index.mount) return this.mounts.open(index, recovery, directory, this.resources);
      if (role === 'replica') Object.assign(recovery, { type: 'PEER', peer: index.primaries[shard] });
      return this.openInTurn(order, await this.seeds.of(index, recovery, signal), signal);
    });
  }

  /** A copy that only changes its role is open at once, so it does not queue behind those that replay. */
  private openInTurn(order: OpeningOrder, seed: Seed | undefined, signal: AbortSignal): Promise<FileCopy> {
    const open = (): Promise<FileCopy> =>
      order.role === 'primary' ? this.openPrimary(order, seed, signal) : this.openReplica(order, signal);
    if (order.inherited) return open();
    return (seed || order.index.generation || order.role === 'replica' ? this.dependent : this.opening).run(
      () => {
        signal.throwIfAborted();
        return open();
      },
    );
  }

  /** The files of the shard's primary. */
  peerOf(index: IndexMetadata, shard: number, signal: AbortSignal): Peer {
    return {
      list: () => this.shards.call(index, shard, ListCommit, {}, { signal }),
      read: (file, offset) => this.shards.call(index, shard, ReadCommitFile, { file, offset }, { signal }),
    };
  }

  /** The shards that have files here. */
  async stored(): Promise<ShardId[]> {
    const list = (path: string): Promise<string[]> => readdir(path).catch(() => []);
    const found: ShardId[] = [];
    for (const uuid of await list(this.options.directory)) {
      for (const shard of await list(join(this.options.directory, uuid))) {
        const files = /^\d+$/.test(shard) ? await list(join(this.options.directory, uuid, shard)) : [];
        if (files.some(isShardFile)) found.push({ uuid, shard: Number(shard) });
      }
    }
    return found;
  }

  async deleteFiles(id: ShardId): Promise<void> {
    await rm(this.directoryOf(id), { recursive: true, force: true });
    // This fails while other shards of the index are here, as it should.
    await rmdir(dirname(this.directoryOf(id))).catch(() => {});
  }

  onApplicationShutdown(): Promise<void> {
    return this.jobs.close();
  }

  private openPrimary(order: OpeningOrder, seed: Seed | undefined, signal: AbortSignal): Promise<Shard> {
    const { uuid, definition } = order.index;
    const addMappings = async (mappings: JsonObject) =>
      (await this.controller.call(AddDynamicMappings, { uuid, mappings })).definition;
    const base = this.bases.of(order.index, { ...this.resources, shard: order.shard, signal });
    return Shard.open(
      { ...this.optionsFor(order), exclusive: this.log.exclusive, definition, seed, base, addMappings },
      signal,
    );
  }

  private openReplica(order: OpeningOrder, signal: AbortSignal): Promise<Replica> {
    const { index, shard } = order;
    const markTime = async (asOf: Micros): Promise<void> => {
      try {
        await this.shards.call(index, shard, GetShardTime, { asOf }, { patienceMs: 0 });
      } catch (error) {
        // The reader knows how long it can wait for the primary, and this replica may be about to become it.
        throw notAvailable(error);
      }
    };
    return Replica.open(
      { ...this.optionsFor(order), peer: this.peerOf(index, shard, signal), markTime },
      signal,
    );
  }

  private optionsFor({ index: { name, uuid }, shard, inherited }: OpeningOrder): FileCopyOptions {
    return {
      ...this.resources,
      directory: this.directoryOf({ uuid, shard }),
      stream: this.log.shard(uuid, shard),
      inherited,
      archive: new LiveArchive({ uuid, shard }, this.metadata, this.shards),
      onError: (error) =>
        this.logger.error(
          { err: error, index: name, shard },
          `cannot write index files: ${messageOf(error)}`,
        ),
    };
  }

  private directoryOf({ uuid, shard }: ShardId): string {
    return join(this.options.directory, uuid, String(shard));
  }
}
