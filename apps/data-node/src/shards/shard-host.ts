import { type BeforeApplicationShutdown, Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import type { Logger } from 'pino';
import { interval, type Observable, Subject, Subscription } from 'rxjs';
import { Supervisor } from '#actors';
import { AnnalError, isAnnalError, messageOf } from '#errors';
import type { Clock } from '#events';
import {
  type ClusterMetadata,
  copiesOfShard,
  type CopyRole,
  indexByUuid,
  type IndexMetadata,
  MetadataView,
  roleOn,
  shardsOf,
} from '#metadata';
import { CLOCK, LOGGER } from '#platform';
import type { NodeStatus, ShardAddress } from '#protocol';
import type { ShardView } from '#segments';
import { type FileCopy, isCorruption, MountedShard, notAvailable, type ReadScope, Shard } from '#shard';
import { DATA_NODE_OPTIONS, type DataNodeOptions } from '../options';
import { type HostedCopy, type OpeningOrder, ShardFactory, type ShardId } from './shard-factory';

/** How long a call waits for a shard that is opening, before its sender is told to try again. */
const OPENING_WAIT_MS = 5000;
/** Milliseconds between the ticks at which each copy does its upkeep, such as flushing when idle. */
const TICK_MS = 1000;

interface Hosted extends ShardId {
  role: CopyRole;
  supervisor: Supervisor<HostedCopy>;
}

/** Runs the copies of shards that the metadata gives to this node, each under a supervisor. */
@Injectable()
export class ShardHost implements OnModuleInit, BeforeApplicationShutdown {
  private readonly hosted = new Map<string, Hosted>();
  /** Copies that are being closed. The next copy of the same shard waits for that. */
  private readonly leaving = new Map<string, Promise<void>>();
  private readonly subscriptions = new Subscription();
  private readonly opened = new Subject<void>();

  /** Tells each time that a copy has opened. */
  readonly openings: Observable<void> = this.opened.asObservable();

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
      if (!this.roleOf(metadata, id)) await this.factory.deleteFiles(id);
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

  /** The running primary, once it has recorded a definition as new as the address asks for. */
  async shard(address: ShardAddress): Promise<Shard> {
    const copy = await this.copy(address);
    if (copy instanceof Shard) return copy;
    if (!(copy instanceof MountedShard)) throw notAvailable();
    throw new AnnalError('cluster_block_exception', 'the index is mounted from a snapshot, and is read-only');
  }

  /** The copy that has the last word on what the shard holds: the primary, or any copy of a mounted shard. */
  async authority(address: ShardAddress): Promise<Shard | MountedShard> {
    const copy = await this.copy(address);
    if (copy instanceof Shard || copy instanceof MountedShard) return copy;
    throw notAvailable();
  }

  /** This node's copy of any kind. A replica that is opening is not waited for, as there is a primary to ask. */
  async copy(address: ShardAddress): Promise<HostedCopy> {
    const index = this.indexOf(await this.metadata.atLeast(address.metadataVersion), address.uuid);
    const { supervisor, role } = this.hosted.get(keyOf(address)) ?? {};
    const copy = supervisor?.current ?? (role === 'primary' && (await supervisor?.running(OPENING_WAIT_MS)));
    if (!copy) throw notAvailable(supervisor?.lastFailure);
    if (copy instanceof Shard) await copy.define(index.definition);
    return copy;
  }

  /** Lends a view of a shard, which must not be used after `use` has settled. */
  async read<T>(address: ShardAddress, scope: ReadScope, use: (view: ShardView) => Promise<T>): Promise<T> {
    return (await this.copy(address)).read(scope, use);
  }

  async status(metadataVersion: number): Promise<NodeStatus> {
    await this.metadata.atLeast(metadataVersion);
    const hosted = [...this.hosted.values()];
    const shards = hosted.map(
      ({ uuid, shard, supervisor: { current, lastFailure } }): NodeStatus['shards'][number] => {
        if (problemOf(current))
          return { uuid, shard, state: 'failed', failure: messageOf(problemOf(current)) };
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
  running(): (ShardId & { running: HostedCopy })[] {
    return [...this.hosted.values()].flatMap(({ uuid, shard, supervisor: { current } }) =>
      current && !problemOf(current) ? [{ uuid, shard, running: current }] : [],
    );
  }

  /** The replicas that have caught up, and are not yet recorded as started. */
  replicasToStart(): ShardId[] {
    const isUnrecorded = ({ uuid, shard }: ShardId): boolean | undefined =>
      indexByUuid(this.metadata.current, uuid)?.replicas[shard].some(
        ({ node, started }) => node === this.options.name && !started,
      );
    return [...this.hosted.values()]
      .filter((hosted) => hosted.role === 'replica' && hosted.supervisor.current && isUnrecorded(hosted))
      .filter(({ supervisor }) => !problemOf(supervisor.current))
      .map(({ uuid, shard }) => ({ uuid, shard }));
  }

  private reconcile(metadata: ClusterMetadata): void {
    for (const hosted of this.hosted.values()) if (!this.roleOf(metadata, hosted)) this.remove(hosted);
    for (const index of metadata.indices.values()) {
      for (const shard of shardsOf(index)) {
        const role = roleOn(copiesOfShard(index, shard), this.options.name);
        const hosted = this.hosted.get(keyOf({ uuid: index.uuid, shard }));
        if (!role || role === hosted?.role) continue;
        // A mounted shard is the same in either role.
        if (hosted && index.mount) {
          hosted.role = role;
          continue;
        }
        const inherited = (hosted?.supervisor.current as FileCopy | undefined)?.bequeath();
        if (hosted) this.close(hosted, () => Promise.resolve());
        this.add({ index, shard, role, inherited });
      }
    }
  }

  private add(order: OpeningOrder): void {
    const {
      index: { uuid, name },
      shard,
      role,
    } = order;
    const supervisor = new Supervisor<HostedCopy>({
      start: async (lastFailure, signal) => {
        await this.leaving.get(keyOf({ uuid, shard }));
        const next = lastFailure === undefined ? order : await this.afterFailure(order, lastFailure, signal);
        const copy = await this.factory.open(next, signal);
        setImmediate(() => this.opened.next());
        return copy;
      },
      onFailure: (failure) => {
        const next = isCorruption(failure) ? 'rebuilding it from the log' : 'opening it again';
        this.logger.warn(
          { err: failure, role },
          `shard ${shard} of [${name}] failed, ${next}: ${messageOf(failure)}`,
        );
      },
    });
    this.hosted.set(keyOf({ uuid, shard }), { uuid, shard, role, supervisor });
  }

  private async afterFailure(
    { index: { uuid }, shard, role }: OpeningOrder,
    failure: unknown,
    signal: AbortSignal,
  ): Promise<OpeningOrder> {
    // A writer that was fenced because its shard moved must learn that, and not take the shard back.
    const index = this.indexOf(await this.metadata.fresh(), uuid);
    // The log no longer joins on to the replica's files. They are let go only if the primary has others to give.
    const isStranded = role === 'replica' && isAnnalError(failure, 'log_corrupt_exception');
    if (isStranded) await this.factory.peerOf(index, shard, signal).list();
    if (isStranded || isCorruption(failure)) await this.factory.deleteFiles({ uuid, shard });
    return { index, shard, role };
  }

  private remove(hosted: Hosted): void {
    // What it has buffered is not worth a flush.
    hosted.supervisor.current?.fail(new Error('the shard was deleted or moved'));
    this.close(hosted, () => this.factory.deleteFiles(hosted));
  }

  private close(hosted: Hosted, afterwards: () => Promise<void>): void {
    const key = keyOf(hosted);
    this.hosted.delete(key);
    const leaving: Promise<void> = Promise.all([this.leaving.get(key), hosted.supervisor.stop()])
      .then(afterwards)
      .catch((error: unknown) => this.logger.error({ err: error }, `cannot delete the files of shard ${key}`))
      .finally(() => this.leaving.get(key) === leaving && this.leaving.delete(key));
    this.leaving.set(key, leaving);
  }

  private roleOf(metadata: ClusterMetadata, { uuid, shard }: ShardId): CopyRole | undefined {
    const index = indexByUuid(metadata, uuid);
    return index && shard < index.shardCount
      ? roleOn(copiesOfShard(index, shard), this.options.name)
      : undefined;
  }

  private indexOf(metadata: ClusterMetadata, uuid: string): IndexMetadata {
    const index = indexByUuid(metadata, uuid);
    if (index) return index;
    throw new AnnalError('index_not_found_exception', 'the index has been deleted', { index_uuid: uuid });
  }
}

/** Why a mounted shard that is running cannot answer yet. */
function problemOf(copy: HostedCopy | undefined): unknown {
  return copy instanceof MountedShard ? copy.problem : undefined;
}

function keyOf({ uuid, shard }: ShardId): string {
  return `${uuid}/${shard}`;
}
