import type { Micros } from '#events';
import { byName } from '#notation';
import { checkBlocks } from '../blocks';
import type { Context } from '../commands/context';
import { referenceTo } from '../events/index-events';
import type { Change } from '../events/metadata-event';
import { checkDeletable } from '../indices/index-state';
import { checkNamedExactly } from '../indices/target';
import { type Expression, resolveNames, termsOf } from '../names/expression';
import type { IndicesOptions } from '../names/indices-options';
import { indexNotFound } from '../names/name-errors';
import type { NamedDataStream } from '../names/name-table';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { DataStreamLifecycle } from '../state/data-stream';

export interface DataStreamTarget extends Pick<IndicesOptions, 'expandWildcards' | 'ignoreUnavailable'> {
  expression: Expression;
}

/** The data streams that an expression picks, by name. A plain name that is no data stream is not found. */
export function resolveDataStreams(
  metadata: ClusterMetadata,
  { expression, expandWildcards = ['open', 'closed'], ignoreUnavailable }: DataStreamTarget,
  now: Micros,
): NamedDataStream[] {
  const matches = resolveNames(metadata, expression, {
    now,
    expandWildcards,
    ignoreUnavailable,
    allowClosed: true,
  });
  const named = [...new Set(matches.map((match) => match.named))];
  const stray = named.find(({ kind, name }) => kind !== 'data_stream' && termsOf(expression).includes(name));
  if (stray) throw indexNotFound(stray.name, 'it is not a data stream');
  return named.filter((entry) => entry.kind === 'data_stream').sort(byName);
}

/** As in OpenSearch, a name that does not exist is passed over. */
export function deleteDataStreams(
  metadata: ClusterMetadata,
  { streams: target }: { streams: DataStreamTarget },
  { now }: Context,
): Change | undefined {
  checkNamedExactly(metadata, target.expression);
  const streams = resolveDataStreams(metadata, { ...target, ignoreUnavailable: true }, now);
  if (streams.length === 0) return undefined;
  const indices = streams.flatMap((stream) => stream.indices);
  checkDeletable(metadata, indices, now);
  const names = streams.map(({ name }) => name);
  return { type: 'data_stream_deleted', data_streams: names, indices: indices.map(referenceTo) };
}

/** A null lifecycle removes the one that is set. */
export function setDataStreamLifecycle(
  metadata: ClusterMetadata,
  { streams, lifecycle }: { streams: DataStreamTarget; lifecycle: DataStreamLifecycle | null },
  { now }: Context,
): Change | undefined {
  checkBlocks(metadata, [], 'metadata_write');
  const names = resolveDataStreams(metadata, streams, now).map(({ name }) => name);
  return names.length > 0
    ? { type: 'data_stream_lifecycle_changed', data_streams: names, lifecycle }
    : undefined;
}
