import { applySettings, CLUSTER_SETTINGS, type SettingsUpdate } from '#settings';
import { checkBlocks, isBlocked } from '../blocks';
import type { Change } from '../events/metadata-event';
import type { ClusterMetadata } from '../state/cluster-metadata';

export function updateClusterSettings(
  metadata: ClusterMetadata,
  command: { persistent: SettingsUpdate; transient: SettingsUpdate },
): Change {
  CLUSTER_SETTINGS.validate(command.persistent);
  CLUSTER_SETTINGS.validate(command.transient);
  const settings = {
    persistent: applySettings(metadata.settings.persistent, command.persistent),
    transient: applySettings(metadata.settings.transient, command.transient),
  };
  // A blocked cluster takes a change of its blocks, and anything else only together with lifting them.
  const names = Object.keys({ ...command.persistent, ...command.transient });
  if (
    !names.every((name) => name.startsWith('cluster.blocks.')) &&
    isBlocked({ ...metadata, settings }, [], 'metadata_write')
  ) {
    checkBlocks(metadata, [], 'metadata_write');
  }
  return { type: 'cluster_settings_changed', ...settings };
}
