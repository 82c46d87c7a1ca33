import { Controller } from '@nestjs/common';
import { AnnalError } from '#errors';
import { type IndexMetadata, MetadataView } from '#metadata';
import { ClearMountCache, GetMountReads, GetSharedCache, type MountReads } from '#protocol';
import { askNodes } from '#shard-client';
import { Bus, type Endpoint } from '#transport';
import { GatewayIdentity } from '../gateway-identity';
import { Choice, ClusterManagerTimeout, IndicesParameters, type RestRequest, Route } from '../http';
import { IndexFinder } from '../indices/index-finder';
import { targetOf } from '../indices/target';
import { selectNodes } from '../monitoring/node-selection';
import { sumOf } from '../monitoring/totals';
import { readsByExtension, sharedCacheView } from './read-statistics';

class StatisticsParameters extends IndicesParameters {
  @Choice(['cluster', 'indices', 'shards']) level?: string;
}

type CopyReads = MountReads & { node: string };

@Controller()
export class MountStatisticsController {
  constructor(
    private readonly finder: IndexFinder,
    private readonly metadata: MetadataView,
    private readonly gateway: GatewayIdentity,
    private readonly bus: Bus,
  ) {}

  @Route(['GET /_searchable_snapshots/cache/stats', 'GET /_searchable_snapshots/{node_id}/cache/stats'], {
    right: 'read',
    query: ClusterManagerTimeout,
  })
  async cache({ path }: RestRequest<ClusterManagerTimeout>): Promise<object> {
    const known = [...(await this.metadata.fresh()).nodes.values()];
    const nodes = selectNodes(known, path.node_id, this.gateway.name).map(({ name }) => name);
    const answers = await askNodes(this.bus, nodes, GetSharedCache, {});
    const views = answers.map(([node, cache]) => [node, { shared_cache: sharedCacheView(cache) }] as const);
    return { _nodes: tally(nodes.length, answers.length), nodes: Object.fromEntries(views) };
  }

  @Route(['GET /_searchable_snapshots/stats', 'GET /{index}/_searchable_snapshots/stats'], {
    right: 'read',
    query: StatisticsParameters,
  })
  async statistics(request: RestRequest<StatisticsParameters>): Promise<object> {
    const { level = 'indices' } = request.query;
    const { mounts, answers } = await this.askOfMounts(request, GetMountReads);
    const copies = answers.flatMap(([node, reads]) => reads.map((copy) => ({ ...copy, node })));
    const indices = mounts.map((index) => {
      const own = copies.filter(({ uuid }) => uuid === index.uuid);
      return [
        index.name,
        { total: totalOf(own), shards: level === 'shards' ? shardsView(index, own) : undefined },
      ] as const;
    });
    return {
      _shards: shardTally(mounts, copies.length),
      total: totalOf(copies),
      indices: level === 'cluster' ? undefined : Object.fromEntries(indices),
    };
  }

  @Route(['POST /_searchable_snapshots/cache/clear', 'POST /{index}/_searchable_snapshots/cache/clear'], {
    right: 'manage',
    query: IndicesParameters,
  })
  async clear(request: RestRequest<IndicesParameters>): Promise<object> {
    const { mounts, answers } = await this.askOfMounts(request, ClearMountCache);
    const cleared = sumOf(answers, ([, shards]) => shards);
    return { _shards: shardTally(mounts, cleared) };
  }

  private async askOfMounts<Response>(
    request: RestRequest<IndicesParameters>,
    endpoint: Endpoint<{ uuids: string[] }, Response>,
  ): Promise<{ mounts: IndexMetadata[]; answers: [string, Response][] }> {
    const { metadata, indices } = await this.finder.find(
      targetOf(request, { expandWildcards: ['open', 'hidden'] }),
    );
    const mounts = indices.filter(({ mount }) => mount);
    if (mounts.length === 0) {
      throw new AnnalError(
        'resource_not_found_exception',
        'none of these indices is mounted from a snapshot',
      );
    }
    const uuids = mounts.map(({ uuid }) => uuid);
    return { mounts, answers: await askNodes(this.bus, metadata.nodes.keys(), endpoint, { uuids }) };
  }
}

function tally(total: number, successful: number): object {
  return { total, successful, failed: total - successful };
}

function shardTally(mounts: IndexMetadata[], copies: number): object {
  const shards = sumOf(mounts, ({ shardCount }) => shardCount);
  return tally(Math.max(copies, shards), copies);
}

function totalOf(copies: CopyReads[]): object[] {
  return readsByExtension(copies.flatMap(({ files }) => files));
}

function shardsView({ mount }: IndexMetadata, copies: CopyReads[]): object {
  const shards: Record<number, object[]> = {};
  for (const { shard, node, files } of copies) {
    (shards[shard] ??= []).push({
      snapshot_uuid: mount!.uuid,
      shard: { node },
      files: readsByExtension(files),
    });
  }
  return shards;
}
