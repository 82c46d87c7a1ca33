import { illegalArgument } from '#errors';
import type { Micros, Settings } from '#events';
import { checkBlocks } from '../blocks';
import type { Context } from '../commands/context';
import { numberedName } from '../data-streams/backing-index';
import { referenceTo } from '../events/index-events';
import type { Change } from '../events/metadata-event';
import { planIndex } from '../indices/new-index';
import { indexClosed, indexNotFound } from '../names/name-errors';
import { writeTargetOf } from '../names/write-target';
import type { RolloverConditions } from '../rollover/conditions';
import type { ClusterMetadata } from '../state/cluster-metadata';
import { type IndexMetadata, isOpen } from '../state/index-metadata';

export const HISTORY_POLICY = 'index.history.lifecycle.name';

/** A generation goes its own way through the tiers, under its own policy. Its lock is its parent's. */
const LEFT_BEHIND = ['index.blocks.', 'index.lifecycle.', 'index.history.', 'index.routing.allocation.'];

export interface HistoryRolloverCommand {
  /** An index, or an alias or data stream for its write index. */
  name: string;
  /** What the conditions were judged on. */
  measured?: { uuid: string; generations: number; time: Micros };
  metConditions?: RolloverConditions;
}

/** Gives nothing if the history has rolled over since it was measured. */
export function rollOverHistory(
  metadata: ClusterMetadata,
  { name, measured, metConditions = {} }: HistoryRolloverCommand,
  context: Context,
): Change<'history_rolled_over'> | undefined {
  const parent = ageingIndexOf(metadata, name);
  const last = parent.history?.last;
  if (measured && (measured.uuid !== parent.uuid || measured.generations !== (last?.number ?? 0)))
    return undefined;
  const after = last?.until ?? parent.history?.horizon ?? 0;
  const number = (last?.number ?? 0) + 1;
  // A shard's stamps may be ahead of this clock.
  const until = Math.max(context.now, measured?.time ?? 0, after + 1);
  const content = {
    settings: settingsOfGeneration(parent.definition.settings),
    mappings: parent.definition.mappings,
  };
  const newName = numberedName(`.history-${parent.name}`, number);
  const planned = planIndex(metadata, newName, content, context, 'data_hot');
  const generation = { parent: parent.uuid, number, after, until };
  return {
    type: 'history_rolled_over',
    ...referenceTo(parent),
    new_index: { ...planned, routing_shards: parent.routingShards, generation },
    met_conditions: metConditions,
  };
}

/** The index that a name stands for, if its history can be sealed and its log trimmed. */
export function ageingIndexOf(metadata: ClusterMetadata, name: string): IndexMetadata {
  const index = writeTargetOf(metadata, name)?.index;
  if (!index) throw indexNotFound(name);
  if (!isOpen(index)) throw indexClosed(index);
  checkBlocks(metadata, [index], 'metadata_write');
  if (index.generation)
    throw illegalArgument(`[${index.name}] is a generation of history; name the index that it is of`);
  if (index.mount)
    throw illegalArgument(`[${index.name}] is mounted from a snapshot, and has no log or history of its own`);
  if (index.filling)
    throw illegalArgument(`[${index.name}] is still being filled; wait for its shards to start`);
  return index;
}

function settingsOfGeneration(parent: Settings): Settings {
  const kept = Object.entries(parent).filter(
    ([name]) => !LEFT_BEHIND.some((prefix) => name.startsWith(prefix)),
  );
  const policy = parent[HISTORY_POLICY];
  return {
    ...Object.fromEntries(kept),
    'index.hidden': 'true',
    'index.blocks.write': 'true',
    ...(policy && { 'index.lifecycle.name': policy, 'index.lifecycle.indexing_complete': 'true' }),
  };
}
