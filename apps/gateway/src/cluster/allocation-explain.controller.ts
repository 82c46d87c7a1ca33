import { Controller } from '@nestjs/common';
import { AnnalError, illegalArgument, invalidRequest } from '#errors';
import {
  type ClusterMetadata,
  copyStatesOf,
  explainAllocation,
  indexNamed,
  MetadataView,
  type NodeReports,
  type ShardCopyState,
} from '#metadata';
import { Flag, Integer, type RestRequest, Route, Text } from '../http';
import { NodeSurvey, type SurveyedNode } from '../monitoring/node-survey';
import { copiesOf } from '../monitoring/shard-copies';
import { percentOf } from '../monitoring/totals';
import { renderExplanation } from './allocation-explanation';
import { ShardStates } from './shard-states';

class ExplainParameters {
  @Flag() include_yes_decisions?: boolean;
  @Flag() include_disk_info?: boolean;
}

class ExplainBody {
  @Text() index?: string;
  @Integer({ min: 0 }) shard?: number;
  @Flag() primary?: boolean;
  @Text() current_node?: string;
}

@Controller()
export class AllocationExplainController {
  constructor(
    private readonly view: MetadataView,
    private readonly states: ShardStates,
    private readonly nodes: NodeSurvey,
  ) {}

  @Route('GET|POST /_cluster/allocation/explain', {
    right: 'read',
    query: ExplainParameters,
    body: ExplainBody,
  })
  async explain({ query, body }: RestRequest<ExplainParameters, ExplainBody>): Promise<object> {
    const metadata = await this.view.fresh();
    const reports = await this.states.survey(metadata);
    const namesCopy = [body.index, body.shard, body.primary, body.current_node].some(
      (part) => part !== undefined,
    );
    const copy = namesCopy ? namedCopy(metadata, reports, body) : firstUnassigned(metadata, reports);
    const explanation = explainAllocation(metadata, copy, reports.time);
    return {
      ...renderExplanation(metadata, copy, explanation, query.include_yes_decisions ?? false),
      cluster_info: query.include_disk_info ? renderDisks((await this.nodes.of(metadata)).nodes) : undefined,
    };
  }
}

function firstUnassigned(metadata: ClusterMetadata, reports: NodeReports): ShardCopyState {
  const copies = copiesOf({ metadata, indices: [...metadata.indices.values()] }, reports);
  const unassigned = copies.filter(({ state }) => state === 'UNASSIGNED');
  const copy = unassigned.find(({ isPrimary }) => isPrimary) ?? unassigned.at(0);
  if (copy) return copy;
  throw illegalArgument(
    'there is no unassigned shard to explain; name one with [index], [shard] and [primary]',
  );
}

function namedCopy(metadata: ClusterMetadata, reports: NodeReports, body: ExplainBody): ShardCopyState {
  const { index: name, shard, primary, current_node: node } = body;
  if (name === undefined || shard === undefined || primary === undefined) {
    throw invalidRequest('[index], [shard] and [primary] must be given together');
  }
  const index = indexNamed(metadata, name);
  if (shard >= index.shardCount) {
    throw new AnnalError(
      'shard_not_found_exception',
      `[${name}] has the shards 0 to ${index.shardCount - 1}, not ${shard}`,
    );
  }
  const copies = copyStatesOf(metadata, index, shard, reports).filter(
    (copy) => copy.isPrimary === primary && (node === undefined || copy.node === node),
  );
  const copy = copies.find(({ state }) => state === 'UNASSIGNED') ?? copies.at(0);
  if (copy) return copy;
  const place = node === undefined ? '' : ` on node [${node}]`;
  throw illegalArgument(`shard ${shard} of [${name}] has no ${primary ? 'primary' : 'replica'}${place}`);
}

function renderDisks(nodes: SurveyedNode[]): object {
  const entries = nodes.map(({ name, disk: { path, total, available } }) => {
    const usage = {
      path,
      total_bytes: total,
      used_bytes: total - available,
      free_bytes: available,
      free_disk_percent: percentOf(available, total),
      used_disk_percent: percentOf(total - available, total),
    };
    return [name, { node_name: name, least_available: usage, most_available: usage }] as const;
  });
  return { nodes: new Map(entries) };
}
