import type { Micros } from '#events';
import type { SnapshotReference } from '#metadata';
import { countOf, isSaved, type Manifest, type SnapshotState } from './format/manifest';
import { noProgress, type UploadProgress } from './shard-upload';

/** How far each shard of a snapshot has come. */
export interface SnapshotStatus extends SnapshotReference {
  state: SnapshotState | 'STARTED' | 'ABORTED';
  includeGlobalState: boolean;
  startedAt: Micros;
  endedAt?: Micros;
  indices: { index: string; shards: (UploadProgress & { node?: string })[] }[];
}

export function statusOfManifest(repository: string, manifest: Manifest): SnapshotStatus {
  const { snapshot, uuid, state, started_at: startedAt, ended_at: endedAt } = manifest;
  const indices = manifest.indices.map(({ index, shards }) => ({
    index,
    shards: shards.map((shard): UploadProgress => {
      if (!isSaved(shard))
        return { ...noProgress(startedAt), stage: 'FAILURE', endedAt, reason: shard.failure };
      const counts = { total: countOf(shard.files), incremental: shard.uploaded, processed: shard.uploaded };
      return { stage: 'DONE', ...counts, startedAt: shard.started_at, endedAt: shard.ended_at };
    }),
  }));
  const includeGlobalState = manifest.global_state !== undefined;
  return { repository, snapshot, uuid, state, includeGlobalState, startedAt, endedAt, indices };
}
