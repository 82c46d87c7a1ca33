import { setTimeout as pause } from 'node:timers/promises';
import { AnnalError, isAnnalError } from '#errors';
import {
  activeNodesOf,
  type ClusterMetadata,
  indexByUuid,
  type IndexMetadata,
  indexNotFound,
  type MetadataView,
  shardsOf,
} from '#metadata';
import { type ToShard, WriteDocuments } from '#protocol';
import type { WriteCommand, WriteResult } from '#shard';
import { type Bus, dataNode, type Endpoint } from '#transport';
import { awaitActiveCopies, type CopyCount } from './active-copies';
import { nodesToRead } from './copy-preference';

/** Milliseconds to keep trying a shard that is away: OpenSearch's default, and longer than a failover. */
const DEFAULT_PATIENCE_MS = 60_000;
/** The same for a shard that has given up on NATS, which it does only after waiting out a restart or an election. */
const LOG_PATIENCE_MS = 15_000;
/** Milliseconds between tries: short at first for a shard that is opening, then easy on a node that is down. */
const FIRST_PAUSE_MS = 5;
const LONGEST_PAUSE_MS = 250;
/** Milliseconds without a sign of life after which a read turns to another copy. A node at work gives two a second. */
const COPY_SILENCE_MS = 1000;
/** Milliseconds in which the controller finds another node for a shard, if there is one. */
const REASSIGNMENT_MS = 1000;

const PASSING_FAILURES = [
  'shard_not_available_exception',
  'node_not_connected_exception',
  'receive_timeout_transport_exception',
];

export interface ShardCallOptions {
  /** How long to keep trying while the shard is away. It does not cut short a shard at work. Default: a minute. */
  patienceMs?: number;
  signal?: AbortSignal;
}

export interface ShardReadOptions extends ShardCallOptions {
  /** As the REST parameter. */
  preference?: string;
  /** Reads with the same turn go to the same copy. Default: the next one. */
  turn?: number;
  /** Gives up early on a shard whose node has died with no other to take its place. */
  failsIfLost?: boolean;
}

/** The nodes to try, in order. */
type Route = (metadata: ClusterMetadata, index: IndexMetadata) => string[];

interface Delivery<Request, Response> {
  index: IndexMetadata;
  shard: number;
  endpoint: Endpoint<ToShard<Request>, Response>;
  requestFor(retry: boolean): Request;
  route: Route;
}

/**
 * Calls a shard wherever it is now. Fails with `unavailable_shards_exception` once its patience runs out, and with
 * `index_not_found_exception` if the index is deleted meanwhile.
 */
export class ShardClient {
  private turns = 0;

  constructor(
    private readonly bus: Bus,
    private readonly metadata: MetadataView,
  ) {}

  /** Calls the primary, with a request that can be repeated without harm. */
  call<Request, Response>(
    index: IndexMetadata,
    shard: number,
    endpoint: Endpoint<ToShard<Request>, Response>,
    request: NoInfer<Omit<Request, 'address'>>,
    options: ShardCallOptions = {},
  ): Promise<Response> {
    const requestFor = () => request as Request;
    return this.deliver({ index, shard, endpoint, requestFor, route: toPrimary(shard) }, options);
  }

  /** Calls the primary of each of an index's shards at once, and gives the answers in the order of the shards. */
  callEach<Request, Response>(
    index: IndexMetadata,
    endpoint: Endpoint<ToShard<Request>, Response>,
    request: NoInfer<Omit<Request, 'address'>>,
    options?: ShardCallOptions,
  ): Promise<Response[]> {
    return Promise.all(shardsOf(index).map((shard) => this.call(index, shard, endpoint, request, options)));
  }

  /** Calls one of the copies that serve, and the others if that one is away. */
  read<Request, Response>(
    index: IndexMetadata,
    shard: number,
    endpoint: Endpoint<ToShard<Request>, Response>,
    request: NoInfer<Omit<Request, 'address'>>,
    options: ShardReadOptions = {},
  ): Promise<Response> {
    const choice = { preference: options.preference, turn: options.turn ?? this.nextTurn() };
    const route: Route = (metadata, current) => nodesToRead(metadata, current, shard, choice);
    return this.deliver({ index, shard, endpoint, requestFor: () => request as Request, route }, options);
  }

  /** A command keeps its id when it is sent again, so it has one effect. */
  write(
    index: IndexMetadata,
    shard: number,
    command: WriteCommand,
    options: ShardCallOptions = {},
  ): Promise<WriteResult[]> {
    const requestFor = (retry: boolean) => ({ command: retry ? { ...command, retry } : command });
    return this.deliver(
      { index, shard, endpoint: WriteDocuments, requestFor, route: toPrimary(shard) },
      options,
    );
  }

  /** Waits until the shard has so many active copies. Throws `unavailable_shards_exception` if it does not get them. */
  async requireCopies(
    index: IndexMetadata,
    shard: number,
    count: CopyCount,
    patienceMs = DEFAULT_PATIENCE_MS,
  ): Promise<void> {
    if (await awaitActiveCopies(this.metadata, { index, shards: [shard], count }, patienceMs)) return;
    const { current } = this.metadata;
    const active = activeNodesOf(current, indexByUuid(current, index.uuid) ?? index, shard).length;
    throw new AnnalError(
      'unavailable_shards_exception',
      `[${index.name}][${shard}] has ${active} active ${active === 1 ? 'copy' : 'copies'}, and [wait_for_active_shards] asks for ${count}`,
    );
  }

  nextTurn(): number {
    return this.turns++;
  }

  private async deliver<Request, Response>(
    delivery: Delivery<Request, Response>,
    { patienceMs = DEFAULT_PATIENCE_MS, signal, failsIfLost }: ShardReadOptions,
  ): Promise<Response> {
    const { index, shard } = delivery;
    const startedAt = performance.now();
    let deadline = startedAt + (patienceMs < 0 ? Infinity : patienceMs);
    let lostAt: number | undefined;
    for (let attempt = 0; ; attempt++) {
      const metadata = attempt === 0 ? this.metadata.current : await this.metadata.fresh();
      const current = indexByUuid(metadata, index.uuid);
      if (!current) throw indexNotFound(index.name);
      if (current.filling?.failure !== undefined) throw notRestored(current, current.filling.failure);
      try {
        return await this.tryEach(delivery, metadata, current, { retry: attempt > 0, signal });
      } catch (error) {
        if (!isAnnalError(error, ...PASSING_FAILURES)) throw error;
        const now = performance.now();
        if (isAnnalError(error.cause, 'log_unavailable_exception') && now > startedAt + LOG_PATIENCE_MS)
          throw error.cause;
        lostAt = failsIfLost && isLost(metadata, current, shard) ? (lostAt ?? now) : undefined;
        if (lostAt !== undefined && now > lostAt + REASSIGNMENT_MS) deadline = now;
        if (now >= deadline) throw unavailable(index, shard, Math.round(now - startedAt), error);
        await pause(Math.min(FIRST_PAUSE_MS * 2 ** attempt, LONGEST_PAUSE_MS, deadline - now));
        signal?.throwIfAborted();
      }
    }
  }

  private async tryEach<Request, Response>(
    { shard, endpoint, requestFor, route }: Delivery<Request, Response>,
    metadata: ClusterMetadata,
    index: IndexMetadata,
    { retry, signal }: { retry: boolean; signal?: AbortSignal },
  ): Promise<Response> {
    const nodes = route(metadata, index);
    const address = { uuid: index.uuid, shard, metadataVersion: metadata.version };
    const request = Object.assign({}, requestFor(retry), { address });
    for (const [place, node] of nodes.entries()) {
      if (place === nodes.length - 1) return this.bus.call(dataNode(node), endpoint, request, { signal });
      try {
        return await this.bus.call(dataNode(node), endpoint, request, { signal, silenceMs: COPY_SILENCE_MS });
      } catch (error) {
        if (!isAnnalError(error, ...PASSING_FAILURES)) throw error;
      }
    }
    throw new AnnalError('shard_not_available_exception', 'no data node hosts it');
  }
}

function toPrimary(shard: number): Route {
  return ({ departures }, { primaries }) => {
    const node = primaries[shard];
    return node === null || departures.has(node) ? [] : [node];
  };
}

/** A node that shut down in good order is likely to be restarting, and is waited for. */
function isLost(metadata: ClusterMetadata, index: IndexMetadata, shard: number): boolean {
  const primary = index.primaries[shard];
  if (activeNodesOf(metadata, index, shard).length > 0) return false;
  return primary === null || !metadata.departures.get(primary)?.wasAnnounced;
}

function unavailable(index: IndexMetadata, shard: number, waitedMs: number, cause: AnnalError): AnnalError {
  const reason = `[${index.name}][${shard}] was not available for ${waitedMs} ms; see GET /_cluster/allocation/explain`;
  const details = { index: index.name, shard: String(shard), index_uuid: index.uuid };
  return new AnnalError('unavailable_shards_exception', reason, details, cause);
}

function notRestored({ name, uuid }: IndexMetadata, failure: string): AnnalError {
  const reason = `[${name}] could not be restored: ${failure}. Delete the index, and restore it from another snapshot`;
  return new AnnalError('snapshot_restore_failed_exception', reason, { index: name, index_uuid: uuid });
}
