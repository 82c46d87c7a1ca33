import { aliasesChanged } from './alias-events';
import {
  clusterFormed,
  clusterSettingsChanged,
  controllerElected,
  diskWatermarkCrossed,
  nodeJoined,
  nodeLeaving,
  nodeLeft,
  shardsAssigned,
} from './cluster-events';
import {
  aliasMigrated,
  dataStreamCreated,
  dataStreamLifecycleChanged,
  dataStreamsDeleted,
  dataStreamsModified,
} from './data-stream-events';
import { historyRolledOver, logTrimmed } from './history-events';
import { indexCreated, indexReplaced, indexFilled, indicesDeleted, indicesRedefined } from './index-events';
import { keyCreated, keyRevoked } from './key-events';
import { lifecycleModeChanged, lifecycleMoved, policyDeleted, policyStored } from './lifecycle-events';
import { restoreFailed, restoreStarted } from './restore-events';
import { indexMounted, mountDeleted } from './mount-events';
import { rolledOver } from './rollover-events';
import {
  repositoriesDeleted,
  repositoryStored,
  snapshotDeletionFailed,
  snapshotDeletionStarted,
  snapshotEnded,
  snapshotsDeleted,
  snapshotStarted,
} from './snapshot-events';
import {
  snapshotModeChanged,
  snapshotPolicyDeleted,
  snapshotPolicyFailed,
  snapshotPolicyStored,
  snapshotRetentionRan,
} from './snapshot-policy-events';
import { templatesDeleted, templateStored } from './template-events';

/**
 * Every type of event, with the function that applies its facts. The log is kept for ever: a type or a field
 * may be added, but none is ever renamed or given another meaning.
 */
export const EVOLVERS = {
  cluster_formed: clusterFormed,
  cluster_settings_changed: clusterSettingsChanged,
  controller_elected: controllerElected,
  node_joined: nodeJoined,
  node_leaving: nodeLeaving,
  node_left: nodeLeft,
  disk_watermark_crossed: diskWatermarkCrossed,
  shards_assigned: shardsAssigned,

  key_created: keyCreated,
  key_revoked: keyRevoked,

  index_created: indexCreated,
  index_filled: indexFilled,
  index_deleted: indicesDeleted,
  index_replaced: indexReplaced,
  index_mounted: indexMounted,
  mount_deleted: mountDeleted,
  index_opened: indicesRedefined,
  index_closed: indicesRedefined,
  mappings_changed: indicesRedefined,
  settings_changed: indicesRedefined,
  aliases_changed: aliasesChanged,
  rolled_over: rolledOver,
  history_rolled_over: historyRolledOver,
  log_trimmed: logTrimmed,

  repository_stored: repositoryStored,
  repository_deleted: repositoriesDeleted,
  snapshot_started: snapshotStarted,
  snapshot_ended: snapshotEnded,
  snapshot_deletion_started: snapshotDeletionStarted,
  snapshot_deletion_failed: snapshotDeletionFailed,
  snapshot_deleted: snapshotsDeleted,
  restore_started: restoreStarted,
  restore_failed: restoreFailed,

  snapshot_policy_stored: snapshotPolicyStored,
  snapshot_policy_deleted: snapshotPolicyDeleted,
  snapshot_policy_failed: snapshotPolicyFailed,
  snapshot_retention_ran: snapshotRetentionRan,
  snapshot_mode_changed: snapshotModeChanged,

  component_template_stored: templateStored('componentTemplates'),
  component_template_deleted: templatesDeleted('componentTemplates'),
  index_template_stored: templateStored('indexTemplates'),
  index_template_deleted: templatesDeleted('indexTemplates'),
  legacy_template_stored: templateStored('legacyTemplates'),
  legacy_template_deleted: templatesDeleted('legacyTemplates'),

  data_stream_created: dataStreamCreated,
  data_stream_deleted: dataStreamsDeleted,
  data_stream_modified: dataStreamsModified,
  data_stream_lifecycle_changed: dataStreamLifecycleChanged,
  alias_migrated: aliasMigrated,

  lifecycle_policy_stored: policyStored,
  lifecycle_policy_deleted: policyDeleted,
  lifecycle_mode_changed: lifecycleModeChanged,
  lifecycle_stepped: lifecycleMoved,
  lifecycle_failed: lifecycleMoved,
  lifecycle_resumed: lifecycleMoved,
  lifecycle_moved: lifecycleMoved,
  lifecycle_removed: lifecycleMoved,
};
