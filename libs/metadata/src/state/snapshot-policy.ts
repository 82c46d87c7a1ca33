import type { ErrorDescription } from '#errors';
import type { Micros } from '#events';
import type { JsonObject } from '#json';

/** Here and below, the field names are those in the log. This is the body of a request for a snapshot. */
export interface SnapshotConfig {
  indices?: string | string[];
  ignore_unavailable?: boolean;
  allow_no_indices?: boolean;
  expand_wildcards?: string[];
  include_global_state?: boolean;
  partial?: boolean;
  metadata?: JsonObject;
}

export interface SnapshotRetention {
  expire_after?: string;
  min_count?: number;
  max_count?: number;
}

export interface SnapshotPolicy {
  /** It may have date math. Each snapshot adds a suffix of its own. */
  name: string;
  schedule: string;
  repository: string;
  config?: SnapshotConfig;
  retention?: SnapshotRetention;
}

export interface StoredSnapshotPolicy {
  id: string;
  /** From 1, and higher after each change. */
  version: number;
  modified_at: Micros;
  policy: SnapshotPolicy;
}

/** Why a policy takes a snapshot. */
export interface PolicyRun {
  id: string;
  /** False for `_execute`, which leaves the schedule as it is. */
  scheduled: boolean;
}

export interface SnapshotCounts {
  taken: number;
  failed: number;
  deleted: number;
  deletionFailures: number;
}

/** What a policy has done so far. */
export interface PolicyRecord extends SnapshotCounts {
  /** When its schedule last fired. */
  firedAt?: Micros;
  /** `indices` are uuids. */
  lastSuccess?: { snapshot: string; uuid: string; startedAt: Micros; endedAt: Micros; indices: string[] };
  lastFailure?: { snapshot: string; at: Micros; error: ErrorDescription };
}

export interface SnapshotLifecycle {
  readonly stopped: boolean;
  /** What was due before this, while the schedules were stopped or lay in a snapshot, is not made up for. */
  readonly resumedAt: Micros;
  /** By the policy's id. */
  readonly records: ReadonlyMap<string, PolicyRecord>;
  readonly retention: { ranAt: Micros; runs: number; failed: number; deletionMs: number };
}

export const NO_SNAPSHOTS: PolicyRecord = { taken: 0, failed: 0, deleted: 0, deletionFailures: 0 };

export const NEW_SNAPSHOT_LIFECYCLE: SnapshotLifecycle = {
  stopped: false,
  resumedAt: 0,
  records: new Map(),
  retention: { ranAt: 0, runs: 0, failed: 0, deletionMs: 0 },
};
