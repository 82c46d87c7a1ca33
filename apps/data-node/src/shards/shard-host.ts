import { type BeforeApplicationShutdown, Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import type { Logger } from 'pino';
import { interval, Subscription } from 'rxjs';
import { Supervisor } from '#actors';
import { AnnalError, messageOf } from '#errors';
import type { Clock } from '#events';
import { type ClusterMetadata, indexByUuid, type IndexMetadata, MetadataView, shardsOf } from '#metadata';
import { CLOCK, LOGGER } from '#platform';
import type { NodeStatus, ShardAddress } from '#protocol';
import type { ShardView } from '#segments';
import { isCorruption, notAvailable, type ReadScope, type Shard } from '#shard';
import { DATA_NODE_OPTIONS, type DataNodeOptions } from '../options';
import { ShardFactory, type ShardId } from './shard-factory';

/** How long a call waits for a shard that is opening, before its sender is told to try again. */
const OPENING_WAIT_MS = 5000;
const TICK_MS = 1000;

interface Hosted extends ShardId {
  supervisor: Supervisor<Shard>;
}

/** Runs the shards that the metadata gives to this node, each under a supervisor. */
@Injectable()
export class ShardHost implements OnModuleInit, BeforeApplicationShutdown {
  private readonly hosted = new Map<string, Hosted>();
  /** Shards that are being closed and deleted. One that comes back waits for that. */
  private readonly leaving = new Map<string, Promise<void>>();
  private readonly subscriptions = new Subscription();

  constructor(
    @Inject(DATA_NODE_OPTIONS) private readonly options: DataNodeOptions,
    @Inject(LOGGER) private readonly logger: Logger,
    @Inject(CLOCK) private readonly clock: Clock,
    private readonly metadata: MetadataView,
    private readonly factory: ShardFactory,
  ) {}

  async onModuleInit(): Promise<void> {
    const metadata = await this.metadata.fresh();
    for (const id of await this.factory.stored())
      if (!indexByUuid(metadata, id.uuid)) await this.factory.deleteFiles(id);
    this.subscriptions.add(this.metadata.changes.subscribe((next) => this.reconcile(next)));
    this.subscriptions.add(
      interval(TICK_MS).subscribe(() => this.hosted.forEach(({ supervisor }) => supervisor.current?.tick())),
    );
  }

  async beforeApplicationShutdown(): Promise<void> {
    this.subscriptions.unsubscribe();
    await Promise.all([
      ...[...this.hosted.values()].map(({ supervisor }) => supervisor.stop()),
      ...this.leaving.values(),
    ]);
  }

  /** The running shard, once it has recorded a definition as new as the address asks for. */
  async shard(address: ShardAddress): Promise<Shard> {
    const index = this.indexOf(await this.metadata.atLeast(address.metadataVersion), address.uuid);
    const supervisor = this.hosted.get(keyOf(address))?.supervisor;
    const shard = supervisor && (supervisor.current ?? (await supervisor.running(OPENING_WAIT_MS)));
    if (!shard) throw notAvailable(supervisor?.lastFailure);
    await shard.define(index.definition);
    return shard;
  }

  /** Lends a view of a shard, which must not be used after `use` has settled. */
  async read<T>(address: ShardAddress, scope: ReadScope, use: (view: ShardView) => Promise<T>): Promise<T> {
    return (await this.shard(address)).read(scope, use);
  }

  async status(metadataVersion: number): Promise<NodeStatus> {
    await this.metadata.atLeast(metadataVersion);
    const hosted = [...this.hosted.values()];
    const shards = hosted.map(
      ({ uuid, shard, supervisor: { current, lastFailure } }): NodeStatus['shards'][number] => {
        if (current) return { uuid, shard, state: 'started' };
        if (lastFailure === undefined || isCorruption(lastFailure))
          return { uuid, shard, state: 'initializing' };
        return { uuid, shard, state: 'failed', failure: messageOf(lastFailure) };
      },
    );
    const time = hosted.reduce(
      (latest, { supervisor }) => Math.max(latest, supervisor.current?.time ?? 0),
      this.clock.now(),
    );
    return { shards, time };
  }

  /** The shards that are open now. */
  running(): (ShardId & { running: Shard })[] {
    return [...this.hosted.values()].flatMap(({ uuid, shard, supervisor: { current } }) =>
      current ? [{ uuid, shard, running: current }] : [],
    );
  }

  private reconcile(metadata: ClusterMetadata): void {
    for (const hosted of this.hosted.values()) {
      if (indexByUuid(metadata, hosted.uuid)?.primaries[hosted.shard] !== this.options.name)
        this.remove(hosted);
    }
    for (const index of metadata.indices.values()) {
      for (const shard of shardsOf(index)) {
        const id = { uuid: index.uuid, shard };
        if (index.primaries[shard] === this.options.name && !this.hosted.has(keyOf(id)))
          this.add(id, index.name);
      }
    }
  }

  private add(id: ShardId, indexName: string): void {
    const supervisor = new Supervisor<Shard>({
      start: async (lastFailure, signal) => {
        await this.leaving.get(keyOf(id));
        if (isCorruption(lastFailure)) await this.factory.deleteFiles(id);
        // A writer that was fenced because its shard moved must learn that, and not take the shard back.
        const index = this.indexOf(
          lastFailure ? await this.metadata.fresh() : this.metadata.current,
          id.uuid,
        );
        return this.factory.open(index, id.shard, signal);
      },
      onFailure: (failure) => {
        const next = isCorruption(failure) ? 'rebuilding it from the log' : 'opening it again';
        this.logger.warn(
          { err: failure },
          `shard ${id.shard} of [${indexName}] failed, ${next}: ${messageOf(failure)}`,
        );
      },
    });
    this.hosted.set(keyOf(id), { ...id, supervisor });
  }

  private remove(hosted: Hosted): void {
    const key = keyOf(hosted);
    this.hosted.delete(key);
    // What it has buffered is not worth a flush.
    hosted.supervisor.current?.fail(new Error('the shard was deleted or moved'));
    const leaving: Promise<void> = Promise.all([this.leaving.get(key), hosted.supervisor.stop()])
      .then(() => this.factory.deleteFiles(hosted))
      .catch((error: unknown) => this.logger.error({ err: error }, `cannot delete the files of shard ${key}`))
      .finally(() => this.leaving.get(key) === leaving && this.leaving.delete(key));
    this.leaving.set(key, leaving);
  }

  private indexOf(metadata: ClusterMetadata, uuid: string): IndexMetadata {
    const index = indexByUuid(metadata, uuid);
    if (index) return index;
    throw new AnnalError('index_not_found_exception', 'the index has been deleted', { index_uuid: uuid });
  }
}

function keyOf({ uuid, shard }: ShardId): string {
  return `${uuid}/${shard}`;
}
