import { millisOf, type Settings } from '#events';
import {
  clusterSettingsOf,
  type IndexMetadata,
  isOpen,
  type NodeReports,
  type ShardCopyState,
  shardsOf,
} from '#metadata';
import { renderSettings } from '#settings';
import { byIndex, type FoundIndices } from '../indices/index-finder';
import { shownSettingsOf } from '../indices/settings-view';
import { renderContent } from '../templates/template-views';
import { Metrics } from './metrics';
import { copiesOf } from './shard-copies';

interface State extends FoundIndices {
  reports: NodeReports;
  /** The data node whose process runs the controller, if one is known to. */
  controllerNode: string | null;
  flat?: boolean;
}

/** OpenSearch's numbers for the blocks that settings turn on, and what each forbids. */
const BLOCKS = [
  { id: '4', setting: 'index.closed', levels: ['read', 'write'] },
  { id: '5', setting: 'index.blocks.read_only', levels: ['write', 'metadata_write'] },
  { id: '6', setting: 'cluster.blocks.read_only', levels: ['write', 'metadata_write'] },
  { id: '7', setting: 'index.blocks.read', levels: ['read'] },
  { id: '8', setting: 'index.blocks.write', levels: ['write'] },
  { id: '9', setting: 'index.blocks.metadata', levels: ['metadata_read', 'metadata_write'] },
  { id: '12', setting: 'index.blocks.read_only_allow_delete', levels: ['write', 'metadata_write'] },
  { id: '13', setting: 'cluster.blocks.read_only_allow_delete', levels: ['write', 'metadata_write'] },
];

export const CLUSTER_STATE = new Metrics<State>(
  {
    version: ({ metadata }) => metadata.version,
    master_node: ({ controllerNode }) => controllerNode,
    cluster_manager_node: ({ controllerNode }) => controllerNode,
    blocks: renderBlocks,
    nodes: ({ metadata }) => metadata.nodes,
    metadata: renderMetadata,
    routing_table: (state) => ({ indices: byIndex(state.indices, (index) => renderRouting(state, index)) }),
    routing_nodes: (state) => {
      const copies = copiesOf(state, state.reports);
      const on = (node: string | null) => copies.filter((copy) => copy.node === node).map(renderCopy);
      return {
        unassigned: on(null),
        nodes: new Map([...state.metadata.nodes.keys()].map((node) => [node, on(node)])),
      };
    },
  },
  ['customs'],
);

function renderBlocks({ metadata, indices }: State): object {
  const ofIndices = byIndex(indices, (index) =>
    blocksIn({ ...index.definition.settings, 'index.closed': String(!isOpen(index)) }),
  );
  const blocked = new Map([...ofIndices].filter(([, blocks]) => blocks !== undefined));
  return {
    global: blocksIn(clusterSettingsOf(metadata)),
    indices: blocked.size > 0 ? blocked : undefined,
  };
}

function blocksIn(settings: Settings): object | undefined {
  const blocks = BLOCKS.filter(({ setting }) => settings[setting] === 'true');
  if (blocks.length === 0) return undefined;
  return new Map(
    blocks.map(({ id, setting, levels }) => [id, { description: setting, retryable: false, levels }]),
  );
}

function renderMetadata({ metadata, indices, flat }: State): object {
  const templates = [...metadata.legacyTemplates].map(
    ([name, { template, ...rest }]) => [name, { ...rest, ...renderContent(template, flat) }] as const,
  );
  return {
    cluster_uuid: metadata.clusterUuid,
    templates: new Map(templates),
    indices: byIndex(indices, (index) => ({
      version: index.definition.version,
      routing_num_shards: index.routingShards,
      state: index.definition.state,
      settings: renderSettings(shownSettingsOf(metadata, index), flat),
      mappings: Object.keys(index.definition.mappings).length > 0 ? { _doc: index.definition.mappings } : {},
      aliases: [...index.aliases.keys()],
      rollover_info: new Map(
        [...index.rollovers].map(([target, { metConditions, time }]) => [
          target,
          { met_conditions: metConditions, time: millisOf(time) },
        ]),
      ),
    })),
  };
}

function renderRouting({ metadata, reports }: State, index: IndexMetadata): object {
  const copies = copiesOf({ metadata, indices: [index] }, reports);
  const shards = shardsOf(index).map((shard) =>
    copies.filter((copy) => copy.shard === shard).map(renderCopy),
  );
  return { shards: { ...shards } };
}

function renderCopy({ state, isPrimary, node, relocatingTo, shard, index }: ShardCopyState): object {
  return { state, primary: isPrimary, node, relocating_node: relocatingTo ?? null, shard, index: index.name };
}
