import type { AnnalError } from '#errors';
import { type Micros, millisOf } from '#events';
import type { JsonObject } from '#json';
import type { RunningSnapshot } from '#metadata';
import { type CatalogEntry, entryOf } from './format/catalog';
import { TOO_NEW } from './format/document';
import { isSaved, type Manifest, type SnapshotState } from './format/manifest';

export interface ShardFailure {
  index: string;
  index_uuid: string;
  shard_id: number;
  reason: string;
  node_id?: string;
  status: string;
}

/** What the catalog alone says of a snapshot. The field names here and below are those of the REST API. */
export interface BriefSnapshotInfo {
  snapshot: string;
  uuid: string;
  repository: string;
  indices: string[];
  data_streams: string[];
  state: SnapshotState | 'IN_PROGRESS' | 'INCOMPATIBLE';
}

export interface SnapshotInfo extends BriefSnapshotInfo {
  include_global_state: boolean;
  metadata?: JsonObject;
  reason?: string;
  start_time: string;
  start_time_in_millis: number;
  /** As in OpenSearch, the epoch while it has not ended. */
  end_time: string;
  end_time_in_millis: number;
  duration_in_millis: number;
  failures: ShardFailure[];
  shards: { total: number; failed: number; successful: number };
}

export function briefInfoOf(
  repository: string,
  entry: Omit<BriefSnapshotInfo, 'repository'>,
): BriefSnapshotInfo {
  const { snapshot, uuid, indices, data_streams, state } = entry;
  return { snapshot, uuid, repository, indices, data_streams, state };
}

export function infoOfManifest(repository: string, manifest: Manifest): SnapshotInfo {
  const { indices, reason, metadata } = manifest;
  const failures = indices.flatMap(({ index, uuid, shards }) =>
    shards.flatMap((shard, id): ShardFailure[] => {
      if (isSaved(shard)) return [];
      const { failure, node } = shard;
      return [
        {
          index,
          index_uuid: uuid,
          shard_id: id,
          reason: failure,
          node_id: node,
          status: 'INTERNAL_SERVER_ERROR',
        },
      ];
    }),
  );
  const total = indices.reduce((sum, { shards }) => sum + shards.length, 0);
  return {
    ...briefInfoOf(repository, entryOf(manifest)),
    include_global_state: manifest.global_state !== undefined,
    metadata,
    reason,
    ...timesOf(manifest.started_at, manifest.ended_at),
    failures,
    shards: { total, failed: failures.length, successful: total - failures.length },
  };
}

export function infoOfRunning(running: RunningSnapshot): SnapshotInfo {
  const indices = running.indices.map(({ index }) => index);
  return {
    ...briefInfoOf(running.repository, { ...running, indices, state: 'IN_PROGRESS' }),
    include_global_state: running.include_global_state,
    metadata: running.metadata,
    ...withoutOutcome(running.started_at),
  };
}

/** A snapshot whose manifest cannot be read. */
export function infoOfUnreadable(repository: string, entry: CatalogEntry, error: AnnalError): SnapshotInfo {
  return {
    ...briefInfoOf(repository, { ...entry, state: error.type === TOO_NEW ? 'INCOMPATIBLE' : 'FAILED' }),
    include_global_state: false,
    reason: error.message,
    ...withoutOutcome(entry.started_at),
  };
}

function withoutOutcome(startedAt: Micros) {
  return { ...timesOf(startedAt, 0), failures: [], shards: { total: 0, failed: 0, successful: 0 } };
}

function timesOf(startedAt: Micros, endedAt: Micros) {
  const [start, end] = [millisOf(startedAt), millisOf(endedAt)];
  return {
    start_time: new Date(start).toISOString(),
    start_time_in_millis: start,
    end_time: new Date(end).toISOString(),
    end_time_in_millis: end,
    duration_in_millis: Math.max(0, end - start),
  };
}
