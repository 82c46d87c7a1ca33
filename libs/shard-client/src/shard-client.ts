import { setTimeout as pause } from 'node:timers/promises';
import { AnnalError, isAnnalError } from '#errors';
import { indexByUuid, type IndexMetadata, indexNotFound, type MetadataView } from '#metadata';
import { type ToShard, WriteDocuments } from '#protocol';
import type { WriteCommand, WriteResult } from '#shard';
import { type Bus, dataNode, type Endpoint } from '#transport';

/** Milliseconds to keep trying a shard that is away: OpenSearch's default, and longer than a failover. */
const DEFAULT_PATIENCE_MS = 60_000;
/** Milliseconds between tries: short at first for a shard that is opening, then easy on a node that is down. */
const FIRST_PAUSE_MS = 5;
const LONGEST_PAUSE_MS = 500;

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

/**
 * Calls a shard wherever it is now. Fails with `unavailable_shards_exception` once its patience runs out, and with
 * `index_not_found_exception` if the index is deleted meanwhile.
 */
export class ShardClient {
  constructor(
    private readonly bus: Bus,
    private readonly metadata: MetadataView,
  ) {}

  /** For a request that can be repeated without harm. */
  call<Request, Response>(
    index: IndexMetadata,
    shard: number,
    endpoint: Endpoint<ToShard<Request>, Response>,
    request: NoInfer<Omit<Request, 'address'>>,
    options: ShardCallOptions = {},
  ): Promise<Response> {
    return this.deliver(index, shard, endpoint, () => request as Request, options);
  }

  /** A command keeps its id when it is sent again, so it has one effect. */
  write(
    index: IndexMetadata,
    shard: number,
    command: WriteCommand,
    options: ShardCallOptions = {},
  ): Promise<WriteResult[]> {
    const requestFor = (retry: boolean) => ({ command: retry ? { ...command, retry } : command });
    return this.deliver(index, shard, WriteDocuments, requestFor, options);
  }

  private async deliver<Request, Response>(
    index: IndexMetadata,
    shard: number,
    endpoint: Endpoint<ToShard<Request>, Response>,
    requestFor: (retry: boolean) => Request,
    { patienceMs = DEFAULT_PATIENCE_MS, signal }: ShardCallOptions,
  ): Promise<Response> {
    const deadline = performance.now() + (patienceMs < 0 ? Infinity : patienceMs);
    for (let attempt = 0; ; attempt++) {
      const metadata = attempt === 0 ? this.metadata.current : await this.metadata.fresh();
      const current = indexByUuid(metadata, index.uuid);
      if (!current) throw indexNotFound(index.name);
      if (current.filling?.failure !== undefined) throw notRestored(current, current.filling.failure);
      const node = current.primaries[shard];
      const address = { uuid: index.uuid, shard, metadataVersion: metadata.version };
      try {
        if (node === null) throw new AnnalError('shard_not_available_exception', 'no data node hosts it');
        return await this.bus.call(
          dataNode(node),
          endpoint,
          { ...requestFor(attempt > 0), address },
          { signal },
        );
      } catch (error) {
        if (!isAnnalError(error, ...PASSING_FAILURES)) throw error;
        const remaining = deadline - performance.now();
        if (remaining <= 0) throw unavailable(index, shard, patienceMs, error);
        await pause(Math.min(FIRST_PAUSE_MS * 2 ** attempt, LONGEST_PAUSE_MS, remaining));
        signal?.throwIfAborted();
      }
    }
  }
}

function unavailable(index: IndexMetadata, shard: number, waitedMs: number, cause: AnnalError): AnnalError {
  const reason = `[${index.name}][${shard}] was not available for ${waitedMs} ms; see GET /_cluster/health`;
  const details = { index: index.name, shard: String(shard), index_uuid: index.uuid };
  return new AnnalError('unavailable_shards_exception', reason, details, cause);
}

function notRestored({ name, uuid }: IndexMetadata, failure: string): AnnalError {
  const reason = `[${name}] could not be restored: ${failure}. Delete the index, and restore it from another snapshot`;
  return new AnnalError('snapshot_restore_failed_exception', reason, { index: name, index_uuid: uuid });
}
