import { randomBytes } from 'node:crypto';
import { deserialize, serialize } from 'node:v8';
import { constants, gunzipSync, gzipSync } from 'node:zlib';
import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import type { Logger } from 'pino';
import { exhaustMap, interval, type Subscription } from 'rxjs';
import { AnnalError, illegalArgument, isAnnalError } from '#errors';
import { type Clock, KeyValueStore, millisOf } from '#events';
import { clusterSettingsOf, MetadataView } from '#metadata';
import { parseDuration } from '#notation';
import { CLOCK, LOGGER, NodeSettings } from '#platform';
import { CLUSTER_SETTINGS } from '#settings';
import { currentOwner, overseesOthers } from '../../access/caller';

const KINDS = ['scroll', 'pit', 'async'] as const;
/** The first byte of a stored lease. One of another format counts as expired. */
const FORMAT = 1;
const ID_BYTES = 18;
const ID_PATTERN = /^[\w-]{24}$/;
/** Leases of all kinds that may be stored. They hold nothing open, so this only bounds the disk and the sweep. */
const DEFAULT_LIMIT = 10_000;
const LIMIT_SETTING = 'search.max_open_contexts';
/** Milliseconds between sweeps. An expired lease is gone to its users at once, whenever it is swept. */
const SWEEP_INTERVAL_MS = 60_000;

export type LeaseKind = (typeof KINDS)[number];

/** Plain data that is kept until a time. */
export interface Lease<T> {
  /** Random, since without keys whoever knows it may use it. */
  id: string;
  /** The key that made it, which alone may use it. */
  owner?: string;
  /** Epoch milliseconds. */
  expiresAt: number;
  value: T;
  /** That of the store, when the lease was read. */
  revision: number;
}

/** Keeps the state of long reads in NATS, where it outlives a restart and every gateway finds it. */
@Injectable()
export class Leases implements OnModuleInit, OnModuleDestroy {
  private readonly limit: number;
  /** The ids of those that this gateway is creating, which the store may not have yet. */
  private readonly creating = new Set<string>();
  private sweeping?: Subscription;

  constructor(
    private readonly store: KeyValueStore,
    private readonly metadata: MetadataView,
    @Inject(CLOCK) private readonly clock: Clock,
    @Inject(LOGGER) private readonly logger: Logger,
    settings: NodeSettings,
  ) {
    this.limit = settings.count(LIMIT_SETTING, DEFAULT_LIMIT);
  }

  onModuleInit(): void {
    const sweep = (): Promise<void> =>
      this.sweep().catch((err: unknown) => this.logger.warn({ err }, 'cannot drop expired long reads'));
    this.sweeping = interval(SWEEP_INTERVAL_MS).pipe(exhaustMap(sweep)).subscribe();
  }

  onModuleDestroy(): void {
    this.sweeping?.unsubscribe();
  }

  /** Epoch milliseconds. */
  get now(): number {
    return millisOf(this.clock.now());
  }

  /** Refuses a keep-alive in milliseconds that is not positive, or longer than a cluster setting allows. */
  checkKeepAlive(keepAlive: number, setting: string): void {
    if (keepAlive <= 0) throw illegalArgument('a keep-alive must be longer than 0, such as 1m');
    const limit = CLUSTER_SETTINGS.text(clusterSettingsOf(this.metadata.current), setting);
    if (keepAlive <= parseDuration(limit, setting)) return;
    throw illegalArgument(
      `Keep alive is too large: [${setting}] allows [${limit}]; ask for less, or raise that setting`,
    );
  }

  async create<T>(kind: LeaseKind, value: T, keepAlive: number): Promise<Lease<T>> {
    const id = randomBytes(ID_BYTES).toString('base64url');
    const earlier = [...this.creating];
    this.creating.add(id);
    try {
      await this.checkRoom(earlier);
      const lease = { id, owner: currentOwner(), expiresAt: this.now + keepAlive, value, revision: 0 };
      return (await this.save(kind, lease))!;
    } finally {
      this.creating.delete(id);
    }
  }

  /** Gives `undefined` for one that has expired, has been removed or is another key's. */
  async read<T>(kind: LeaseKind, id: string): Promise<Lease<T> | undefined> {
    const lease = await this.load<T>(kind, id);
    return lease?.owner === currentOwner() ? lease : undefined;
  }

  /** As `read`, for listing or ending it, which a key that manages the cluster may do with anyone's. */
  inspect<T>(kind: LeaseKind, id: string): Promise<Lease<T> | undefined> {
    return overseesOthers() ? this.load(kind, id) : this.read(kind, id);
  }

  /** Stores a changed lease, unless it has been changed or removed since it was read. */
  async save<T>(kind: LeaseKind, lease: Lease<T>): Promise<Lease<T> | undefined> {
    const { id, owner, expiresAt, value } = lease;
    const packed = gzipSync(serialize({ owner, expiresAt, value }), { level: constants.Z_BEST_SPEED });
    const bytes = Buffer.concat([Uint8Array.of(FORMAT), packed]);
    const revision = await this.store.put(`${kind}.${id}`, bytes, lease.revision);
    return revision === undefined ? undefined : { ...lease, revision };
  }

  /** Applies `change` to the lease as it is now. Gives `undefined` if there is none. */
  async update<T>(
    kind: LeaseKind,
    id: string,
    change: (lease: Lease<T>) => Lease<T>,
  ): Promise<Lease<T> | undefined> {
    for (;;) {
      const lease = await this.read<T>(kind, id);
      const changed = lease && change(lease);
      if (!changed || changed === lease) return lease;
      const saved = await this.save(kind, changed);
      if (saved) return saved;
    }
  }

  /** Says whether there was one. */
  async remove(kind: LeaseKind, id: string): Promise<boolean> {
    const lease = await this.inspect(kind, id);
    if (lease) await this.store.delete(`${kind}.${id}`);
    return lease !== undefined;
  }

  async *list<T>(kind: LeaseKind): AsyncGenerator<Lease<T>> {
    for (const id of await this.store.keysUnder(kind)) {
      const lease = await this.inspect<T>(kind, id);
      if (lease) yield lease;
    }
  }

  /** It cannot count what other gateways are creating at the same moment. */
  private async checkRoom(creating: string[]): Promise<void> {
    // The store's size is quick to get, but counts the few values in it that are not leases.
    if ((await this.store.size()) + creating.length < this.limit) return;
    const ids = await Promise.all(KINDS.map((kind) => this.store.keysUnder(kind)));
    if (new Set([...ids.flat(), ...creating]).size < this.limit) return;
    throw new AnnalError(
      'rejected_execution_exception',
      `the open scrolls, points in time and async searches have reached the limit [${LIMIT_SETTING}] of ` +
        `${this.limit}; clear those that are done`,
    );
  }

  private async load<T>(kind: LeaseKind, id: string): Promise<Lease<T> | undefined> {
    const entry = isLeaseId(id) ? await this.store.get(`${kind}.${id}`).catch(asExpired) : undefined;
    if (entry?.value[0] !== FORMAT) return undefined;
    const { owner, expiresAt, value } = deserialize(gunzipSync(entry.value.subarray(1))) as Lease<T>;
    return expiresAt > this.now ? { id, owner, expiresAt, value, revision: entry.revision } : undefined;
  }

  private async sweep(): Promise<void> {
    for (const kind of KINDS) {
      for (const id of await this.store.keysUnder(kind)) {
        if (!(await this.load(kind, id))) await this.store.delete(`${kind}.${id}`);
      }
    }
  }
}

/** A damaged lease must not stop the sweep or a listing, and its reader can start again. */
function asExpired(error: unknown): undefined {
  if (!isAnnalError(error, 'log_corrupt_exception')) throw error;
  return undefined;
}

export function isLeaseId(text: string): boolean {
  return ID_PATTERN.test(text);
}
