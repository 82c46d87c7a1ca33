import { AnnalError, illegalArgument, invalidRequest } from '#errors';
import type { Micros, Settings } from '#events';
import { applySettings, INDEX_SETTINGS, type SettingsUpdate } from '#settings';
import { checkAliasesOf } from '../aliases/alias-rules';
import { checkBlocks } from '../blocks';
import type { Context } from '../commands/context';
import { type NewIndex, referenceTo } from '../events/index-events';
import { applyChange, type Change } from '../events/metadata-event';
import { checkNotExpired } from '../history/expiry';
import { horizonOf } from '../history/generations';
import { checkNoneTakesWrites } from '../indices/index-state';
import { planIndex } from '../indices/new-index';
import { indexClosed } from '../names/name-errors';
import { indexByUuid, indexNamed } from '../names/name-table';
import type { Alias } from '../state/alias';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { FromIndex } from '../state/filling';
import { type IndexMetadata, isOpen } from '../state/index-metadata';

export interface ResizeOrder {
  kind: 'shrink' | 'clone';
  source: string;
  newIndex: string;
  /** Over the source's. A null removes one. */
  settings?: SettingsUpdate;
  aliases?: Alias[];
  /** Takes the history up to this time alone. The source then needs no write block, since its past cannot change. */
  asOf?: Micros;
}

/** An order, with what the source's shards held under one version of its definition. */
export interface ResizeCommand extends ResizeOrder, Pick<FromIndex, 'until' | 'trees'> {
  measured: { uuid: string; version: number };
}

const WRITE_BLOCKS = ['index.blocks.write', 'index.blocks.read_only', 'index.blocks.read_only_allow_delete'];
/** As in OpenSearch, a target may not begin with a block on its own metadata. */
const METADATA_BLOCKS = ['index.blocks.read_only', 'index.blocks.metadata'];
/** A copy's documents must stay on the shards that their routing names. */
const FIXED_SETTINGS = ['index.number_of_routing_shards', 'index.routing_partition_size'];
/** A copy of the past starts a life of its own: it takes writes, and no policy, lock or hiding comes with it. */
const LEFT_BEHIND = ['index.blocks.', 'index.lifecycle.', 'index.history.', 'index.hidden'];

/** Gives nothing if the source has changed since it was measured. */
export function resizeIndex(
  metadata: ClusterMetadata,
  command: ResizeCommand,
  context: Context,
): Change | undefined {
  const { source, target } = planResize(metadata, command, context);
  const { measured, until, trees } = command;
  const isStale = command.asOf === undefined && source.definition.version !== measured.version;
  if (source.uuid !== measured.uuid || isStale) return undefined;
  return {
    type: 'index_created',
    ...target,
    filling: { from: 'index', ...referenceTo(source), until, trees },
  };
}

/** Refuses an order that cannot be carried out. */
export function planResize(
  metadata: ClusterMetadata,
  order: ResizeOrder,
  context: Context,
): { source: IndexMetadata; target: NewIndex } {
  const source = sourceOf(metadata, order);
  const settings = settingsOf(source, order);
  const shardCount = shardCountOf(source, order);
  const content = {
    settings: { ...settings, 'index.number_of_shards': String(shardCount) },
    mappings: source.definition.mappings,
  };
  const planned = planIndex(metadata, order.newIndex, { ...content, aliases: order.aliases }, context);
  if (order.asOf === undefined) checkFrozen(metadata, source);
  // The copied events name the source's definitions, so the target's own versions go on from there.
  const definition = { ...planned.definition, version: source.definition.version + 1 };
  const target = {
    ...planned,
    definition,
    routing_shards: source.routingShards,
    history: source.history && { horizon: horizonOf(source) },
  };
  checkAliasesOf(applyChange(metadata, { type: 'index_created', ...target }, context.now), target.aliases);
  return { source, target };
}

/** The smallest factor of the source's shard count that keeps shards under a size on average, or that count. */
export function fewestShards({ shardCount }: IndexMetadata, bytes: number, maxShardBytes: number): number {
  let count = Math.min(Math.max(1, Math.ceil(bytes / maxShardBytes)), shardCount);
  while (shardCount % count !== 0) count++;
  return count;
}

/** The shards of the source whose documents go to one shard of its copy. */
export function sourceShardsOf(shard: number, targetCount: number, sourceCount: number): number[] {
  const factor = sourceCount / targetCount;
  return Array.from({ length: factor }, (_, i) => shard * factor + i);
}

/** Records that every shard of a new index has its first events, so that it needs their source no longer. */
export function completeFilling(metadata: ClusterMetadata, { uuid }: { uuid: string }): Change | undefined {
  const index = indexByUuid(metadata, uuid);
  if (!index?.filling || index.filling.failure !== undefined) return undefined;
  return { type: 'index_filled', ...referenceTo(index) };
}

function sourceOf(metadata: ClusterMetadata, { source: name, asOf }: ResizeOrder): IndexMetadata {
  const source = indexNamed(metadata, name);
  if (!isOpen(source)) throw indexClosed(source);
  checkBlocks(metadata, [source], 'read');
  if (source.generation)
    throw illegalArgument(`[${name}] is a generation of history, and has the shards of its parent`);
  checkNotExpired(horizonOf(source), asOf);
  return source;
}

function checkFrozen(metadata: ClusterMetadata, source: IndexMetadata): void {
  checkNoneTakesWrites(metadata, [source], 'resized');
  if (WRITE_BLOCKS.some((block) => source.definition.settings[block] === 'true')) return;
  const reason = `[${source.name}] must take no writes while it is resized; first PUT /${source.name}/_block/write`;
  throw new AnnalError('illegal_state_exception', reason);
}

function settingsOf(source: IndexMetadata, { settings: asked = {}, asOf }: ResizeOrder): Settings {
  INDEX_SETTINGS.validate(asked);
  for (const name of Object.keys(asked)) {
    if (FIXED_SETTINGS.includes(name) || name.startsWith('index.analysis.')) {
      throw illegalArgument(`[${name}] comes from the source, and cannot be given when an index is resized`);
    }
    if (METADATA_BLOCKS.includes(name) && asked[name] === 'true')
      throw invalidRequest(`the target cannot begin with [${name}]`);
  }
  const kept = Object.entries(source.definition.settings).filter(
    ([name]) => asOf === undefined || !LEFT_BEHIND.some((prefix) => name.startsWith(prefix)),
  );
  const settings = applySettings(Object.fromEntries(kept), asked);
  const inherited = METADATA_BLOCKS.find((block) => settings[block] === 'true');
  if (inherited)
    throw illegalArgument(`the target would inherit [${inherited}]; set that to null in the request`);
  return settings;
}

function shardCountOf({ name, shardCount }: IndexMetadata, { kind, settings }: ResizeOrder): number {
  const count = Number(settings?.['index.number_of_shards'] ?? (kind === 'clone' ? shardCount : 1));
  if (kind === 'clone' && count !== shardCount) {
    throw illegalArgument(`a clone of [${name}] has its ${shardCount} shards, and cannot have ${count}`);
  }
  if (kind === 'shrink' && (count >= shardCount || shardCount % count !== 0)) {
    throw illegalArgument(
      `[${name}] can only shrink to a smaller factor of its ${shardCount} shards, not to ${count}`,
    );
  }
  return count;
}
