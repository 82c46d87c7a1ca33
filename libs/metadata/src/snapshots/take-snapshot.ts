import { resolveDateMathName } from '#dates';
import { AnnalError, invalidRequest } from '#errors';
import { type JsonObject, stringifyJson } from '#json';
import { checkBlocks } from '../blocks';
import { type Context, uuidFor } from '../commands/context';
import type { Change } from '../events/metadata-event';
import type { SnapshotEnd } from '../events/snapshot-events';
import { withGenerations } from '../history/generations';
import { type Expression, resolveNames } from '../names/expression';
import type { IndicesOptions } from '../names/indices-options';
import { dataStreamOf } from '../names/name-table';
import { flawInName } from '../names/valid-names';
import type { ClusterMetadata } from '../state/cluster-metadata';
import { type IndexMetadata, shardsOf } from '../state/index-metadata';
import type { RunningSnapshot, SnapshotReference } from '../state/repository';
import type { PolicyRun } from '../state/snapshot-policy';
import { repositoryOf } from './lookup';
import { checkSnapshotPinnable } from './pins';

/** As in OpenSearch. Each running snapshot holds the files of its shards open. */
const MAX_RUNNING_SNAPSHOTS = 1000;
/** Bytes of JSON, as in OpenSearch: it stands in the log and in every listing. */
const MAX_METADATA_BYTES = 1024;

export interface SnapshotOrder extends Pick<
  IndicesOptions,
  'ignoreUnavailable' | 'allowNoIndices' | 'expandWildcards'
> {
  repository: string;
  /** It may have date math. */
  snapshot: string;
  /** Default: every open index and data stream, hidden ones too. */
  indices?: Expression;
  /** Default: true. */
  includeGlobalState?: boolean;
  /** Whether it goes ahead without the shards that are unavailable. Default: false. */
  partial?: boolean;
  metadata?: JsonObject;
  /** Saves the segments as they lie now, also where an earlier snapshot has the same events in others. */
  asMerged?: boolean;
  policy?: PolicyRun;
}

/** The sender has seen that the repository has no snapshot of this name. */
export function startSnapshot(metadata: ClusterMetadata, order: SnapshotOrder, context: Context): Change {
  const { ignoreUnavailable, allowNoIndices, expandWildcards = ['open', 'hidden'], partial = false } = order;
  const identity = identityOf(metadata, order, context);
  checkSnapshotMetadata(order.metadata);
  if (order.policy?.scheduled) checkScheduleStands(metadata, order.policy);
  const options = { ignoreUnavailable, allowNoIndices, expandWildcards, allowClosed: true, now: context.now };
  const matches = resolveNames(metadata, order.indices, options);
  const indices = withGenerations(
    metadata,
    matches.flatMap((match) => match.indices),
  );
  checkBlocks(metadata, indices, 'metadata_read');
  if (!partial) checkAvailable(metadata, indices);
  const streams = matches
    .filter(({ named }) => named.kind !== 'index')
    .flatMap((match) => match.indices.flatMap((index) => dataStreamOf(metadata, index)?.name ?? []));
  return {
    type: 'snapshot_started',
    ...identity,
    indices: indices.map(({ name, uuid, shardCount }) => ({ index: name, uuid, shards: shardCount })),
    data_streams: [...new Set(streams)],
    include_global_state: order.includeGlobalState ?? true,
    partial,
    metadata: order.metadata,
    policy: order.policy,
  };
}

export function startClone(
  metadata: ClusterMetadata,
  { clone }: { clone: Omit<RunningSnapshot, 'uuid' | 'started_at'> & { clone_of: SnapshotReference } },
  context: Context,
): Change {
  checkSnapshotPinnable(metadata, clone.clone_of);
  return { type: 'snapshot_started', ...clone, ...identityOf(metadata, clone, context) };
}

export function endSnapshot(
  { snapshots }: ClusterMetadata,
  { end }: { end: SnapshotEnd },
): Change | undefined {
  return snapshots.running.has(end.uuid) ? { type: 'snapshot_ended', ...end } : undefined;
}

/** Whether a snapshot should go on: it has not ended, and nobody has asked for its deletion. */
export function isSnapshotWanted({ snapshots }: ClusterMetadata, uuid: string): boolean {
  return snapshots.running.has(uuid) && !snapshots.deleting.has(uuid) && !snapshots.graveyard.includes(uuid);
}

/** An index must outlast a snapshot that has promised all of it. */
export function checkNotBeingSaved({ snapshots }: ClusterMetadata, indices: readonly IndexMetadata[]): void {
  const uuids = new Set(indices.map(({ uuid }) => uuid));
  for (const running of snapshots.running.values()) {
    const saved = running.indices.find(({ uuid }) => uuids.has(uuid));
    if (!saved || running.partial || running.clone_of) continue;
    const reason = `[${saved.index}] is being saved to the snapshot [${running.snapshot}]; wait for that, or delete the snapshot`;
    throw new AnnalError('snapshot_in_progress_exception', reason);
  }
}

export function checkSnapshotMetadata(metadata: JsonObject = {}): void {
  if (Buffer.byteLength(stringifyJson(metadata)) > MAX_METADATA_BYTES) {
    throw invalidRequest(`[metadata] must be at most ${MAX_METADATA_BYTES} bytes`);
  }
}

export function flawInSnapshotName(name: string): string | undefined {
  // Names with a time of day in them are common, and no selector follows a snapshot's name.
  return (
    flawInName(name.replaceAll(':', '.')) ?? (name !== name.toLowerCase() ? 'must be lowercase' : undefined)
  );
}

/** The scheduler has read the repository since it saw that the run was due. */
function checkScheduleStands(
  { snapshotLifecycle, snapshotPolicies }: ClusterMetadata,
  { id }: PolicyRun,
): void {
  if (snapshotPolicies.has(id) && !snapshotLifecycle.stopped) return;
  throw new AnnalError('task_cancelled_exception', `the policy [${id}] has been stopped or deleted`);
}

function identityOf(
  metadata: ClusterMetadata,
  { repository, snapshot: given }: Pick<SnapshotOrder, 'repository' | 'snapshot'>,
  context: Context,
): SnapshotReference & Pick<RunningSnapshot, 'started_at'> {
  repositoryOf(metadata, repository);
  const snapshot = resolveDateMathName(given, context.now);
  const running = [...metadata.snapshots.running.values()];
  const isTaken = running.some((other) => other.repository === repository && other.snapshot === snapshot);
  const flaw = flawInSnapshotName(snapshot) ?? (isTaken ? 'is that of a snapshot in progress' : undefined);
  if (flaw)
    throw new AnnalError('invalid_snapshot_name_exception', `Invalid snapshot name [${snapshot}], ${flaw}`);
  if (running.length >= MAX_RUNNING_SNAPSHOTS) {
    const reason = `${MAX_RUNNING_SNAPSHOTS} snapshots are in progress; wait for some to end`;
    throw new AnnalError('concurrent_snapshot_execution_exception', reason);
  }
  return { repository, snapshot, uuid: uuidFor(context, snapshot), started_at: context.now };
}

/** Whether a shard has its first events, and a node that lives. */
export function isPrimaryPlaced({ nodes }: ClusterMetadata, index: IndexMetadata, shard: number): boolean {
  const node = index.primaries[shard];
  return !index.filling && node !== null && nodes.has(node);
}

function checkAvailable(metadata: ClusterMetadata, indices: IndexMetadata[]): void {
  const lacking = indices.filter(
    (index) => !index.mount && shardsOf(index).some((shard) => !isPrimaryPlaced(metadata, index, shard)),
  );
  if (lacking.length === 0) return;
  throw new AnnalError(
    'snapshot_exception',
    `not all primary shards of [${lacking.map(({ name }) => name).join(', ')}] are available; ` +
      'wait for them, leave those indices out, or set [partial] to true',
  );
}
