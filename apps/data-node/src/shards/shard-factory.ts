import { readdir, rm, rmdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { Logger } from 'pino';
import { Semaphore } from '#actors';
import { messageOf } from '#errors';
import { type Clock, EventLog } from '#events';
import type { JsonObject } from '#json';
import type { IndexMetadata } from '#metadata';
import { parseByteSize } from '#notation';
import { CLOCK, LOGGER, NodeSettings } from '#platform';
import { AddDynamicMappings } from '#protocol';
import { BlockCache } from '#segments';
import { BufferBudget, COMMIT_FILE, type Seed, Shard, type ShardResources, WorkerJobs } from '#shard';
import { Bus, CONTROLLER } from '#transport';
import { Recoveries } from '../filling/recoveries';
import { Seeds } from '../filling/seeds';
import { DATA_NODE_OPTIONS, type DataNodeOptions } from '../options';

/** Node settings that bound memory, with their defaults. */
const MEMORY_SETTINGS = { 'indices.cache.size': '128mb', 'indices.memory.index_buffer_size': '96mb' };
/** Each shard that opens replays into a buffer and reads ahead in the log. */
const MAX_OPENING_SHARDS = 8;

export interface ShardId {
  uuid: string;
  shard: number;
}

/** Opens shards on this node's disk, cache and worker threads. */
@Injectable()
export class ShardFactory implements OnApplicationShutdown {
  private readonly jobs = new WorkerJobs();
  private readonly opening = new Semaphore(MAX_OPENING_SHARDS);
  /** Apart, because a shard that is being filled waits for those of its source to open. */
  private readonly filling = new Semaphore(MAX_OPENING_SHARDS);
  readonly resources: ShardResources;

  constructor(
    @Inject(DATA_NODE_OPTIONS) private readonly options: DataNodeOptions,
    @Inject(LOGGER) private readonly logger: Logger,
    @Inject(CLOCK) clock: Clock,
    private readonly bus: Bus,
    private readonly log: EventLog,
    private readonly seeds: Seeds,
    private readonly recoveries: Recoveries,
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

  open(index: IndexMetadata, shard: number, signal: AbortSignal): Promise<Shard> {
    return this.recoveries.track(index, shard, async (recovery) =>
      this.openSeeded(index, shard, await this.seeds.of(index, recovery, signal), signal),
    );
  }

  private openSeeded(
    index: IndexMetadata,
    shard: number,
    seed: Seed | undefined,
    signal: AbortSignal,
  ): Promise<Shard> {
    const { name, uuid, definition } = index;
    return (seed ? this.filling : this.opening).run(() => {
      signal.throwIfAborted();
      const options = {
        ...this.resources,
        directory: this.directoryOf({ uuid, shard }),
        stream: this.log.shard(uuid, shard),
        exclusive: this.log.exclusive,
        definition,
        seed,
        addMappings: async (mappings: JsonObject) =>
          (await this.bus.call(CONTROLLER, AddDynamicMappings, { uuid, mappings })).definition,
        onError: (error: unknown) =>
          this.logger.error(
            { err: error, index: name, shard },
            `cannot write index files: ${messageOf(error)}`,
          ),
      };
      return Shard.open(options, signal);
    });
  }

  /** The shards that have files here. */
  async stored(): Promise<ShardId[]> {
    const list = (path: string): Promise<string[]> => readdir(path).catch(() => []);
    const found: ShardId[] = [];
    for (const uuid of await list(this.options.directory)) {
      for (const shard of await list(join(this.options.directory, uuid))) {
        const files = /^\d+$/.test(shard) ? await list(join(this.options.directory, uuid, shard)) : [];
        if (files.includes(COMMIT_FILE)) found.push({ uuid, shard: Number(shard) });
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

  private directoryOf({ uuid, shard }: ShardId): string {
    return join(this.options.directory, uuid, String(shard));
  }
}
