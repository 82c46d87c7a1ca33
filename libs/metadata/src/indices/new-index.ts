import { Analyzers } from '#analysis';
import { resolveDateMathName } from '#dates';
import { AnnalError, illegalArgument } from '#errors';
import type { IndexDefinition, Settings } from '#events';
import { createMappings, Mapping } from '#mapping';
import { applySettings, CLUSTER_SETTINGS, INDEX_SETTINGS, type SettingsUpdate } from '#settings';
import { aliasFor, checkAlias } from '../aliases/alias-rules';
import { checkBlocks } from '../blocks';
import { placeNewShards } from '../cluster/allocation/allocate';
import { withDefaultTier } from '../cluster/allocation/default-tier';
import { type Context, uuidFor } from '../commands/context';
import type { NewIndex } from '../events/index-events';
import { checkNewName } from '../names/valid-names';
import { defaultRoutingShards } from '../routing';
import { type ClusterMetadata, clusterSettingsOf } from '../state/cluster-metadata';
import type { TemplateContent } from '../state/templates';

/** The facts of a new index with this content, templates already applied. Refuses whatever is unfit in them. */
export function planIndex(
  metadata: ClusterMetadata,
  providedName: string,
  content: TemplateContent,
  context: Context,
  defaultTier = 'data_content',
): NewIndex {
  const name = resolveDateMathName(providedName, context.now);
  checkNewName(metadata, name);
  const { 'index.creation_date': creationDate, ...settings } = withDefaultTier(
    withLayout(metadata, content.settings ?? {}),
    defaultTier,
  );
  const shardCount = INDEX_SETTINGS.number(settings, 'index.number_of_shards');
  checkRoomFor(metadata, shardCount);
  const definition = firstDefinition({ ...content, settings });
  checkPartitioning(definition);
  const aliases = (content.aliases ?? []).map((alias) => aliasFor(alias, name, context.now));
  for (const alias of aliases) checkAlias(alias, definition);
  return {
    index: name,
    uuid: uuidFor(context, name),
    provided_name: providedName,
    created_at: creationDate === undefined ? context.now : Number(creationDate) * 1000,
    routing_shards: routingShardsOf(settings),
    primaries: placeNewShards(metadata, settings, shardCount),
    definition,
    aliases,
  };
}

/** The definition that an index with this content begins with. Refuses unfit settings, analyzers and mappings. */
export function firstDefinition({ settings = {}, mappings = {} }: TemplateContent): IndexDefinition {
  INDEX_SETTINGS.validate(settings);
  routingShardsOf(settings);
  // First, so that a fault in the analysis settings is not reported as one in the mapping.
  Analyzers.of(settings);
  return { version: 1, state: 'open', mappings: createMappings(mappings, settings), settings };
}

/** Shard and replica counts are always stated, so that a later change of a default leaves the index as it is. */
function withLayout(metadata: ClusterMetadata, settings: SettingsUpdate): Settings {
  INDEX_SETTINGS.validate(settings);
  const replicas = CLUSTER_SETTINGS.text(clusterSettingsOf(metadata), 'cluster.default_number_of_replicas')!;
  return applySettings({ 'index.number_of_shards': '1', 'index.number_of_replicas': replicas }, settings);
}

function routingShardsOf(settings: Settings): number {
  const shardCount = INDEX_SETTINGS.number(settings, 'index.number_of_shards');
  const routingShards = Number(
    settings['index.number_of_routing_shards'] ?? defaultRoutingShards(shardCount),
  );
  if (routingShards % shardCount !== 0) {
    throw illegalArgument(
      `[index.number_of_routing_shards] must be a multiple of the ${shardCount} shards, not ${routingShards}`,
    );
  }
  const partitionSize = INDEX_SETTINGS.number(settings, 'index.routing_partition_size');
  if (partitionSize !== 1 && partitionSize >= routingShards) {
    throw illegalArgument(
      `[index.routing_partition_size] must be less than the ${routingShards} routing shards`,
    );
  }
  return routingShards;
}

function checkPartitioning({ settings, mappings }: IndexDefinition): void {
  if (INDEX_SETTINGS.number(settings, 'index.routing_partition_size') === 1) return;
  if (Mapping.of({ mappings, settings }).routingRequired) return;
  throw illegalArgument(
    'an index with [index.routing_partition_size] must map "_routing": {"required": true}',
  );
}

function checkRoomFor(metadata: ClusterMetadata, shardCount: number): void {
  checkBlocks(metadata, [], 'metadata_write');
  const settings = clusterSettingsOf(metadata);
  if (CLUSTER_SETTINGS.flag(settings, 'cluster.blocks.create_index')) {
    throw new AnnalError('index_create_block_exception', '[cluster.blocks.create_index] forbids new indices');
  }
  const perNode = CLUSTER_SETTINGS.number(settings, 'cluster.max_shards_per_node');
  const limit = perNode * Math.max(1, metadata.nodes.size);
  const used = [...metadata.indices.values()].reduce((total, index) => total + index.shardCount, 0);
  if (used + shardCount > limit) {
    throw new AnnalError(
      'validation_exception',
      `this would add ${shardCount} shards to the ${used} that exist, and the limit is ${limit}; ` +
        'delete indices, add nodes, or raise [cluster.max_shards_per_node]',
    );
  }
}
