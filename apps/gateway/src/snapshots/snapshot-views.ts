import { type Micros, millisOf } from '#events';
import { formatByteSize, formatDuration } from '#notation';
import type { FileCount, SnapshotInfo, SnapshotStatus, UploadProgress } from '#snapshots';
import { COMPATIBLE_VERSION } from '../cluster/identity';
import { sumOf } from '../monitoring/totals';

export interface View {
  /** The end of whatever is still running. */
  now: Micros;
  human?: boolean;
}

interface Span {
  startedAt: Micros;
  endedAt?: Micros;
}

export function renderInfo(info: SnapshotInfo): SnapshotInfo & { version: string; version_id: number } {
  return { ...info, version: COMPATIBLE_VERSION.number, version_id: Number(COMPATIBLE_VERSION.id) };
}

export function renderStatus(status: SnapshotStatus, view: View): object {
  const { snapshot, repository, uuid, state, indices } = status;
  const all = indices.flatMap(({ shards }) => shards);
  const byIndex = indices.map(({ index, shards }) => {
    const each = shards.map((shard, id) => {
      const { stage, node, reason } = shard;
      return [String(id), { stage, stats: statsOf([shard], shard, view), node, reason }] as const;
    });
    const stats = statsOf(shards, spanOf(shards), view);
    return [index, { shards_stats: stagesOf(shards), stats, shards: new Map(each) }] as const;
  });
  return {
    snapshot,
    repository,
    uuid,
    state,
    include_global_state: status.includeGlobalState,
    shards_stats: stagesOf(all),
    stats: statsOf(all, status, view),
    indices: new Map(byIndex),
  };
}

export function millisecondsOf({ startedAt, endedAt }: Span, now: Micros): number {
  return Math.max(0, millisOf(endedAt ?? now) - millisOf(startedAt));
}

function stagesOf(shards: UploadProgress[]): object {
  const count = (stage: UploadProgress['stage']): number =>
    shards.filter((shard) => shard.stage === stage).length;
  return {
    initializing: count('INIT'),
    started: count('STARTED'),
    finalizing: 0,
    done: count('DONE'),
    failed: count('FAILURE'),
    total: shards.length,
  };
}

function spanOf(shards: Span[]): Span {
  const endedAt = Math.max(...shards.map((shard) => shard.endedAt ?? Infinity));
  const startedAt = Math.min(...shards.map((shard) => shard.startedAt));
  return { startedAt, endedAt: endedAt === Infinity ? undefined : endedAt };
}

function statsOf(shards: UploadProgress[], span: Span, { now, human }: View): object {
  const total = (part: (shard: UploadProgress) => FileCount): object => {
    const bytes = sumOf(shards, (shard) => part(shard).bytes);
    const size = human ? formatByteSize(bytes) : undefined;
    return { file_count: sumOf(shards, (shard) => part(shard).files), size, size_in_bytes: bytes };
  };
  const elapsed = millisecondsOf(span, now);
  return {
    incremental: total((shard) => shard.incremental),
    processed: total((shard) => shard.processed),
    total: total((shard) => shard.total),
    start_time_in_millis: millisOf(span.startedAt),
    time: human ? formatDuration(elapsed) : undefined,
    time_in_millis: elapsed,
  };
}
