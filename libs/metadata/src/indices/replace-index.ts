import { applySettings, type SettingsUpdate } from '#settings';
import type { Context } from '../commands/context';
import { referenceTo } from '../events/index-events';
import type { Change } from '../events/metadata-event';
import { dataStreamOf, indexNamed } from '../names/name-table';
import type { Alias } from '../state/alias';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { IndexMetadata } from '../state/index-metadata';
import { checkReplaceable, checkNoneTakesWrites } from './index-state';
import { redefine } from './redefinition';

/**
 * Deletes an index, and gives a copy of it its place in a data stream, or else its aliases and its name as one more.
 * `settings` are changed on the copy.
 */
export function replaceIndex(
  metadata: ClusterMetadata,
  command: { index: string; copy: string; settings: SettingsUpdate },
  { now }: Context,
): Change {
  const old = indexNamed(metadata, command.index);
  const copy = indexNamed(metadata, command.copy);
  checkReplaceable(metadata, [old], now);
  checkNoneTakesWrites(metadata, [old], 'replaced');
  return {
    type: 'index_replaced',
    old_index: referenceTo(old),
    new_index: redefine(copy, { settings: applySettings(copy.definition.settings, command.settings) }),
    aliases: inheritedAliases(metadata, old),
  };
}

export function inheritedAliases(metadata: ClusterMetadata, old: IndexMetadata): Alias[] {
  return dataStreamOf(metadata, old)
    ? []
    : [...old.aliases.values(), { name: old.name, ...(old.generation && { is_hidden: true }) }];
}
