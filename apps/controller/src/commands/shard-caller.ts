import { setTimeout as pause } from 'node:timers/promises';
import { type BeforeApplicationShutdown, Injectable } from '@nestjs/common';
import { AnnalError, isAnnalError } from '#errors';
import { indexByUuid, type IndexMetadata, indexNotFound, MetadataView } from '#metadata';
import type { ShardAddress } from '#protocol';
import { Bus, dataNode, type Endpoint } from '#transport';

/** Milliseconds between attempts to reach a shard: short beside the seconds that moving one takes. */
const RETRY_MS = 50;
const PASSING_FAILURES = [
  'shard_not_available_exception',
  'node_not_connected_exception',
  'receive_timeout_transport_exception',
];

/** Calls a shard's primary, wherever it is by now. Only for calls that are harmless to repeat. */
@Injectable()
export class ShardCaller implements BeforeApplicationShutdown {
  private stopping = false;

  constructor(
    private readonly bus: Bus,
    private readonly view: MetadataView,
  ) {}

  beforeApplicationShutdown(): void {
    this.stopping = true;
  }

  /** Fails with `index_not_found_exception` once the index is deleted, or with the last failure at the time-out. */
  async call<Request extends { address: ShardAddress }, Response>(
    { uuid, name }: IndexMetadata,
    shard: number,
    endpoint: Endpoint<Request, Response>,
    request: Omit<Request, 'address'>,
    timeoutMs: number,
  ): Promise<Response> {
    const deadline = performance.now() + timeoutMs;
    for (;;) {
      const metadata = this.view.current;
      const node = indexByUuid(metadata, uuid)?.primaries[shard];
      if (node === undefined) throw indexNotFound(name);
      try {
        if (node === null) throw new AnnalError(PASSING_FAILURES[0], `shard [${name}][${shard}] has no node`);
        const addressed = {
          ...request,
          address: { uuid, shard, metadataVersion: metadata.version },
        } as Request;
        const remaining = Math.max(1, Math.ceil(deadline - performance.now()));
        return await this.bus.call(dataNode(node), endpoint, addressed, { timeoutMs: remaining });
      } catch (error) {
        const isLast = this.stopping || performance.now() + RETRY_MS >= deadline;
        if (isLast || !isAnnalError(error, ...PASSING_FAILURES)) throw error;
      }
      await pause(RETRY_MS);
    }
  }
}
