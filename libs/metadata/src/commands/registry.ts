import { createKey, revokeKey } from '../access/api-keys';
import { updateAliases } from '../aliases/update-aliases';
import { assignShards, startReplicas } from '../cluster/allocation/allocate';
import { updateClusterSettings } from '../cluster/cluster-settings';
import { judgeDisk } from '../cluster/disk';
import {
  announceLeaving,
  electController,
  formCluster,
  registerNode,
  removeNode,
} from '../cluster/membership';
import { createDataStream } from '../data-streams/create-data-stream';
import { deleteDataStreams, setDataStreamLifecycle } from '../data-streams/manage-data-streams';
import { migrateAlias, modifyDataStreams } from '../data-streams/regroup-indices';
import { rollOverHistory } from '../history/roll-over-history';
import { trimLog } from '../history/trim-log';
import { autoCreate } from '../indices/auto-create';
import { createIndex } from '../indices/create-index';
import { closeIndices, deleteIndices, openIndices } from '../indices/index-state';
import { replaceIndex } from '../indices/replace-index';
import { addDynamicMappings, putMappings } from '../indices/update-mappings';
import { addBlock, updateSettings } from '../indices/update-settings';
import { completeFilling, resizeIndex } from '../resize/resize-index';
import { rollOver } from '../rollover/roll-over';
import {
  deleteSnapshotPolicy,
  putSnapshotPolicy,
  recordPolicyFailure,
  recordRetention,
  setSnapshotMode,
} from '../snapshot-policies/policies';
import { endSnapshotDeletion, startSnapshotDeletion } from '../snapshots/delete-snapshots';
import { mountIndex } from '../snapshots/mount';
import { adoptCatalog, deleteRepositories, putRepository } from '../snapshots/repositories';
import { failRestore, startRestore } from '../snapshots/restore';
import { endSnapshot, startClone, startSnapshot } from '../snapshots/take-snapshot';
import {
  deleteComponentTemplates,
  deleteIndexTemplates,
  deleteLegacyTemplates,
} from '../templates/delete-templates';
import { putComponentTemplate, putIndexTemplate, putLegacyTemplate } from '../templates/put-templates';

/**
 * Every type of command, with the function that decides it. Such a function gives the one resulting change, gives
 * undefined if there is nothing to do, or throws the refusal.
 */
export const DECIDERS = {
  form_cluster: formCluster,
  update_cluster_settings: updateClusterSettings,
  elect_controller: electController,
  register_node: registerNode,
  announce_leaving: announceLeaving,
  remove_node: removeNode,
  judge_disk: judgeDisk,
  assign_shards: assignShards,
  start_replicas: startReplicas,

  create_key: createKey,
  revoke_key: revokeKey,

  create_index: createIndex,
  auto_create: autoCreate,
  delete_indices: deleteIndices,
  replace_index: replaceIndex,
  open_indices: openIndices,
  close_indices: closeIndices,
  put_mappings: putMappings,
  add_dynamic_mappings: addDynamicMappings,
  update_settings: updateSettings,
  add_block: addBlock,
  update_aliases: updateAliases,
  roll_over: rollOver,
  roll_over_history: rollOverHistory,
  trim_log: trimLog,
  resize_index: resizeIndex,
  complete_filling: completeFilling,

  put_repository: putRepository,
  adopt_catalog: adoptCatalog,
  delete_repositories: deleteRepositories,
  start_snapshot: startSnapshot,
  start_clone: startClone,
  end_snapshot: endSnapshot,
  start_snapshot_deletion: startSnapshotDeletion,
  end_snapshot_deletion: endSnapshotDeletion,
  start_restore: startRestore,
  fail_restore: failRestore,
  mount_index: mountIndex,

  put_snapshot_policy: putSnapshotPolicy,
  delete_snapshot_policy: deleteSnapshotPolicy,
  set_snapshot_mode: setSnapshotMode,
  record_policy_failure: recordPolicyFailure,
  record_retention: recordRetention,

  put_component_template: putComponentTemplate,
  delete_component_templates: deleteComponentTemplates,
  put_index_template: putIndexTemplate,
  delete_index_templates: deleteIndexTemplates,
  put_legacy_template: putLegacyTemplate,
  delete_legacy_templates: deleteLegacyTemplates,

  create_data_stream: createDataStream,
  delete_data_streams: deleteDataStreams,
  modify_data_streams: modifyDataStreams,
  set_data_stream_lifecycle: setDataStreamLifecycle,
  migrate_alias: migrateAlias,
};
