import { Controller } from '@nestjs/common';
import { MetadataView } from '#metadata';
import { CLUSTER_NAME, COMPATIBLE_VERSION } from '../cluster/identity';
import { Choice, Duration, Flag, List, type RestRequest, Route } from '../http';
import { type IndexMetricsRenderer, selectIndexMetrics } from './index-metrics';
import { withWords } from './metrics';
import { NODE_INFO, NODE_STATS } from './node-metrics';
import { NodeSurvey, type SurveyedNode } from './node-survey';
import { groupShards, ShardSurvey, type SurveyedShard } from './shard-survey';

class NodesParameters {
  /** No node is waited for longer than a few seconds in any case. */
  @Duration() timeout?: number;
}

class InfoParameters extends NodesParameters {
  @Flag() flat_settings?: boolean;
}

class StatsParameters extends NodesParameters {
  @List() groups?: string[];
  @Choice(['node', 'indices']) level = 'node';
}

const STATS_PATHS = ['/_nodes/stats', '/_nodes/{nodes}/stats'].flatMap((path) =>
  ['', '/{metric}', '/{metric}/{index_metric}'].map((rest) => `GET ${path}${rest}`),
);

@Controller()
export class NodesController {
  constructor(
    private readonly metadata: MetadataView,
    private readonly nodes: NodeSurvey,
    private readonly shards: ShardSurvey,
  ) {}

  @Route(['GET /_nodes', 'GET /_nodes/{nodes}', 'GET /_nodes/{nodes}/{metric}'], {
    right: 'read',
    query: InfoParameters,
  })
  async info({ path, query, common }: RestRequest<InfoParameters>): Promise<object> {
    // A lone part of the path names metrics if it can, and otherwise nodes.
    const namesMetrics =
      path.metric === undefined && path.nodes?.split(',').every((name) => NODE_INFO.has(name));
    const render = NODE_INFO.select(namesMetrics ? path.nodes : path.metric);
    const { nodes, summary } = await this.nodes.of(
      await this.metadata.fresh(),
      namesMetrics ? undefined : path.nodes,
    );
    const entries = byNode(nodes, (node) => ({
      version: COMPATIBLE_VERSION.number,
      ...render({ ...node, ...query }),
    }));
    return withWords({ _nodes: summary, cluster_name: CLUSTER_NAME, nodes: entries }, common.human);
  }

  @Route(STATS_PATHS, { right: 'read', query: StatsParameters })
  async stats({ path, query, common }: RestRequest<StatsParameters>): Promise<object> {
    const render = NODE_STATS.select(path.metric);
    const renderIndices = selectIndexMetrics(path.index_metric, query.groups);
    const metadata = await this.metadata.fresh();
    const [{ nodes, summary }, shards] = await Promise.all([
      this.nodes.of(metadata, path.nodes),
      this.shards.of({ metadata, indices: [...metadata.indices.values()] }),
    ]);
    const entries = byNode(nodes, (node) => {
      const hosted = shards.filter((shard) => shard.node === node.name);
      const indices = query.level === 'indices' ? renderEachIndex(hosted, renderIndices) : undefined;
      return {
        timestamp: Date.now(),
        ...render({ ...node, indices: { ...renderIndices(hosted), indices } }),
      };
    });
    return withWords({ _nodes: summary, cluster_name: CLUSTER_NAME, nodes: entries }, common.human);
  }
}

function byNode(nodes: SurveyedNode[], render: (node: SurveyedNode) => object): Map<string, object> {
  return new Map(
    nodes.map((node) => {
      const { name, host, ip, roles, attributes } = node;
      return [name, { name, host, ip, roles, attributes, ...render(node) }];
    }),
  );
}

function renderEachIndex(shards: SurveyedShard[], render: IndexMetricsRenderer): Map<string, object> {
  const groups = groupShards(shards, ({ index }) => index.name);
  return new Map([...groups].map(([name, own]) => [name, render(own)]));
}
