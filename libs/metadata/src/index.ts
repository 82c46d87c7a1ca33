export { hashOfSecret, isSecret, keyByHash, newSecret } from './access/api-keys';
export { checkCleared, EVERY_INDEX, lacksRight, patternsOf } from './access/clearance';
export type { AliasAction } from './aliases/update-aliases';
export { checkBlocks } from './blocks';
export { assignShards } from './cluster/allocation/allocate';
export { keepingTierOptOut } from './cluster/allocation/default-tier';
export { explainAllocation } from './cluster/allocation/explanation';
export type { AllocationExplanation } from './cluster/allocation/explanation';
export { isHandingOver, pendingAllocationOf } from './cluster/allocation/progress';
export { TIER_PREFERENCE } from './cluster/allocation/tiers';
export { eligibleNodesOf, replicaCountOf } from './cluster/allocation/replica-count';
export type { Verdict } from './cluster/allocation/rules';
export { judgeDisk } from './cluster/disk';
export type { DiskSpace } from './cluster/disk';
export { copyStatesOf, HEALTH_STATUSES, indexHealthOf, totalHealth } from './cluster/health';
export type { Health, HealthStatus, IndexHealth, NodeReports, ShardCopyState } from './cluster/health';
export { isRegistered } from './cluster/membership';
export { changeOf, decide } from './commands/command';
export type { Command, Decision } from './commands/command';
export type { Context, Origin } from './commands/context';
export { DEFAULT_TIMESTAMP_FIELD } from './data-streams/backing-index';
export { resolveDataStreams } from './data-streams/manage-data-streams';
export type { DataStreamTarget } from './data-streams/manage-data-streams';
export type { DataStreamAction } from './data-streams/regroup-indices';
export {
  applyChange,
  decodeMetadataEvent,
  encodeMetadataEvent,
  EVENT_TYPES,
  evolve,
} from './events/metadata-event';
export { referenceTo } from './events/index-events';
export type { Change, MetadataEvent } from './events/metadata-event';
export type { IndexRequest } from './indices/create-index';
export { lockedUntil } from './indices/history-lock';
export { resolveTarget } from './indices/target';
export type { Target } from './indices/target';
export { MetadataView } from './metadata-view';
export {
  checkNamesCleared,
  isPicked,
  resolveAbstractions,
  resolveIndices,
  termsOf,
  withoutSelectors,
} from './names/expression';
export type { Expression } from './names/expression';
export { parseExpandWildcards } from './names/indices-options';
export type { IndicesOptions } from './names/indices-options';
export { indexClosed, indexNotFound } from './names/name-errors';
export { dataStreamOf, indexByUuid, indexNamed, namesOf } from './names/name-table';
export type { Named, NamedDataStream } from './names/name-table';
export { resolveForGet, resolveForRead } from './names/read-targets';
export type { DocumentTarget, ReadOptions, ReadTarget } from './names/read-targets';
export { admitWrite, resolveForWrite, writeTargetOf } from './names/write-target';
export type { WriteRoute, WriteTarget } from './names/write-target';
export { judgeRollover, parseRolloverConditions } from './rollover/conditions';
export type { IndexFigures, RolloverConditions } from './rollover/conditions';
export type { RolloverOrder } from './rollover/roll-over';
export { murmur3, shardOf, shardsForRouting } from './routing';
export { plainNamesIn, repositoryOf, resolveRepositories, snapshotMissing } from './snapshots/lookup';
export { startRestore as planRestore } from './snapshots/restore';
export type { RestorableIndex, RestoreCommand, RestoreOrder } from './snapshots/restore-order';
export { restoreError } from './snapshots/restored-settings';
export { saveMetadata } from './snapshots/saved-metadata';
export { selectSaved } from './snapshots/selection';
export { isPrimaryPlaced, isSnapshotWanted } from './snapshots/take-snapshot';
export type { SnapshotOrder } from './snapshots/take-snapshot';
export { pinsOf } from './snapshots/pins';
export type { SavedIndex, SavedMetadata } from './snapshots/saved-metadata';
export type { RepositoryMetadata, RunningSnapshot, SnapshotReference } from './state/repository';
export { RIGHTS } from './state/api-key';
export type { ApiKey, Clearance, Grants, Right } from './state/api-key';
export type { Alias } from './state/alias';
export { clusterSettingsOf, EMPTY_METADATA } from './state/cluster-metadata';
export type { ClusterMetadata, NodeMetadata, NodeRegistration } from './state/cluster-metadata';
export type { DataStreamLifecycle } from './state/data-stream';
export { isOpen, shardsOf } from './state/index-metadata';
export type { IndexMetadata } from './state/index-metadata';
export type { LifecycleState, PhaseDefinition, Policy, StepKey, StoredPolicy } from './state/lifecycle';
export { activeNodesOf, copiesOfShard, roleOn } from './state/shard-copies';
export type { CopyRole } from './state/shard-copies';
export type { ComponentTemplate, IndexTemplate, LegacyTemplate, TemplateContent } from './state/templates';
export { contentOf } from './templates/composition';
export { indexTemplateFor } from './templates/matching';
export { simulateIndex, simulateTemplate, withIndexTemplate } from './templates/simulation';
export type { Simulation } from './templates/simulation';
export { fewestShards, planResize, sourceShardsOf } from './resize/resize-index';
export type { ResizeCommand, ResizeOrder } from './resize/resize-index';
export type { FromIndex, FromSnapshot } from './state/filling';
export type { RetentionOutcome } from './events/snapshot-policy-events';
export { snapshotPolicyMissing } from './snapshot-policies/policies';
export { expiredAmong, hasRetention } from './snapshot-policies/retention';
export { agendaOf, nextRunOf, orderOf, runningSnapshotOf } from './snapshot-policies/runs';
export type { Appointment } from './snapshot-policies/runs';
export { NO_SNAPSHOTS } from './state/snapshot-policy';
export type {
  PolicyRecord,
  PolicyRun,
  SnapshotCounts,
  SnapshotPolicy,
  StoredSnapshotPolicy,
} from './state/snapshot-policy';
export { MOUNT_TIERS, replaceByMount } from './snapshots/mount';
export type { MountOrder } from './snapshots/mount';
export { MOUNT_STORAGES } from './state/mount';
export type { Mount, MountStorage } from './state/mount';
export { checkNotExpired, olderGenerationOf } from './history/expiry';
export { generationsOf, historyStartOf, horizonOf, pointersOf } from './history/generations';
export { ageingIndexOf, HISTORY_POLICY } from './history/roll-over-history';
export type { Generation, Trim } from './state/history';
