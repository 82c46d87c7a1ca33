import { Injectable } from '@nestjs/common';
import { AnnalError } from '#errors';
import { activeNodesOf, type IndexMetadata, replicaCountOf, shardsOf } from '#metadata';
import type { ToShard } from '#protocol';
import { ShardClient } from '#shard-client';
import type { Endpoint } from '#transport';
import { statusOf } from '../http';
import type { FoundIndices } from './index-finder';

export interface ShardAnswer<Response> {
  index: IndexMetadata;
  shard: number;
  response: Response;
}

export interface Broadcast<Response> {
  answers: ShardAnswer<Response>[];
  /** The `_shards` of a response. Its total counts replicas that have no node, as OpenSearch's does. */
  summary: { total: number; successful: number; failed: number; failures?: object[] };
  /** 200, unless a shard failed. */
  status: number;
}

/** Sends one request to every shard of some indices, and gathers the answers and the failures. */
@Injectable()
export class ShardBroadcast {
  constructor(private readonly shards: ShardClient) {}

  async send<Request, Response>(
    { metadata, indices }: FoundIndices,
    endpoint: Endpoint<ToShard<Request>, Response>,
    request: NoInfer<Omit<Request, 'address'>>,
    reach: 'primaries' | 'copies' = 'primaries',
  ): Promise<Broadcast<Response>> {
    const shards = indices.flatMap((index) => shardsOf(index).map((shard) => ({ index, shard })));
    const replicas =
      reach === 'primaries'
        ? []
        : shards.flatMap(({ index, shard }) =>
            activeNodesOf(metadata, index, shard)
              .filter((node) => node !== index.primaries[shard])
              .map((node) => ({ index, shard, preference: `_only_nodes:${node}` })),
          );
    // As in OpenSearch, a replica that is away is neither successful nor failed.
    const replicaResults = Promise.allSettled(
      replicas.map(({ index, shard, preference }) =>
        this.shards.read(index, shard, endpoint, request, { preference, patienceMs: 0 }),
      ),
    );
    const results = await Promise.allSettled(
      shards.map(({ index, shard }) => this.shards.call(index, shard, endpoint, request)),
    );
    const answers = results.flatMap((result, at) =>
      result.status === 'fulfilled' ? [{ ...shards[at], response: result.value }] : [],
    );
    const failures = results.flatMap((result, at) => {
      if (result.status === 'fulfilled') return [];
      return [
        { shard: shards[at].shard, index: shards[at].index.name, reason: AnnalError.describe(result.reason) },
      ];
    });
    const total = indices.reduce(
      (sum, index) => sum + index.shardCount * (1 + replicaCountOf(metadata, index)),
      0,
    );
    const onReplicas = (await replicaResults).filter(({ status }) => status === 'fulfilled').length;
    const summary = { total, successful: answers.length + onReplicas, failed: failures.length };
    if (failures.length === 0) return { answers, summary, status: 200 };
    return { answers, summary: { ...summary, failures }, status: statusOf(failures[0].reason) };
  }
}
