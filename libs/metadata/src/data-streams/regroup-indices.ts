import { illegalArgument } from '#errors';
import { applySettings } from '#settings';
import { checkAliasesOf } from '../aliases/alias-rules';
import { checkBlocks } from '../blocks';
import type { Context } from '../commands/context';
import type { Redefinition } from '../events/index-events';
import { applyChange, type Change } from '../events/metadata-event';
import { checkNoneTakesWrites } from '../indices/index-state';
import { redefine } from '../indices/redefinition';
import { mergedMappings } from '../indices/update-mappings';
import { dataStreamOf, indexNamed, namesOf, writeMemberOf } from '../names/name-table';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { IndexMetadata } from '../state/index-metadata';
import { checkTimestampMapping, timestampRequirement } from './backing-index';
import { checkDataStreamName, planDataStream } from './create-data-stream';

export interface DataStreamAction {
  action: 'add_backing_index' | 'remove_backing_index';
  dataStream: string;
  index: string;
}

type Modification = Change<'data_stream_modified'>;

/** Turns an alias into a data stream of the same name, with its indices as the backing indices. */
export function migrateAlias(
  metadata: ClusterMetadata,
  { name }: { name: string },
  context: Context,
): Change {
  const named = namesOf(metadata).get(name);
  if (named?.kind !== 'alias' || named.members[0].target.kind !== 'index') {
    throw illegalArgument(`[${name}] is not an alias of indices`);
  }
  checkDataStreamName(name);
  checkBlocks(metadata, named.indices, 'metadata_write');
  const writeIndex = writeMemberOf(named)?.target.indices[0];
  if (!writeIndex) throw illegalArgument(`alias [${name}] must have a write index to become a data stream`);
  if (
    named.members.some(
      ({ alias }) => (alias.filter ?? alias.index_routing ?? alias.search_routing) !== undefined,
    )
  ) {
    throw illegalArgument(`alias [${name}] must have no filter and no routing to become a data stream`);
  }
  const stream = planDataStream(metadata, name, context);
  const older = named.indices
    .filter((index) => index !== writeIndex)
    .sort((a, b) => a.createdAt - b.createdAt);
  const indices = [...older, writeIndex].map((index) => adopt(index, stream.timestamp_field, name));
  const change: Change = { type: 'alias_migrated', ...stream, indices };
  checkAliasesOf(applyChange(metadata, change, context.now), stream.aliases);
  return change;
}

/** Applies all of the actions, in order, or none. */
export function modifyDataStreams(
  metadata: ClusterMetadata,
  { actions }: { actions: DataStreamAction[] },
  { now }: Context,
): Change | undefined {
  const steps: Modification[] = [];
  let draft = metadata;
  for (const action of actions) {
    const step = modify(draft, action);
    if (!step) continue;
    steps.push(step);
    draft = applyChange(draft, step, now);
  }
  if (steps.length === 0) return undefined;
  const streams = new Map(steps.flatMap((step) => step.data_streams).map((stream) => [stream.name, stream]));
  const indices = new Map(steps.flatMap((step) => step.indices).map((index) => [index.uuid, index]));
  return {
    type: 'data_stream_modified',
    data_streams: [...streams.values()],
    indices: [...indices.values()],
  };
}

function modify(metadata: ClusterMetadata, action: DataStreamAction): Modification | undefined {
  const stream = metadata.dataStreams.get(action.dataStream);
  if (!stream) throw illegalArgument(`there is no data stream [${action.dataStream}]`);
  const index = indexNamed(metadata, action.index);
  checkBlocks(metadata, [index], 'metadata_write');
  const owner = dataStreamOf(metadata, index)?.name;
  const modification = (backing_indices: string[], redefinition: Redefinition): Modification => ({
    type: 'data_stream_modified',
    data_streams: [{ name: stream.name, backing_indices }],
    indices: [redefinition],
  });

  if (action.action === 'add_backing_index') {
    if (owner === stream.name) return undefined;
    if (owner) throw illegalArgument(`[${index.name}] already backs the data stream [${owner}]`);
    return modification([index.name, ...stream.indices], adopt(index, stream.timestampField));
  }
  if (owner !== stream.name)
    throw illegalArgument(`[${index.name}] does not back the data stream [${stream.name}]`);
  checkNoneTakesWrites(metadata, [index], 'removed');
  const { mappings, settings } = index.definition;
  const released = redefine(index, { mappings, settings: applySettings(settings, { 'index.hidden': null }) });
  return modification(
    stream.indices.filter((name) => name !== index.name),
    released,
  );
}

/** Makes an index fit to back a data stream. */
function adopt(index: IndexMetadata, timestampField: string, allowedAlias?: string): Redefinition {
  const alias = [...index.aliases.keys()].find((name) => name !== allowedAlias);
  if (alias)
    throw illegalArgument(`[${index.name}] cannot back a data stream while it has the alias [${alias}]`);
  const { definition } = index;
  checkTimestampMapping(definition.mappings, timestampField, `index [${index.name}]`);
  return redefine(index, {
    mappings: mergedMappings(definition, timestampRequirement(timestampField)),
    settings: applySettings(definition.settings, { 'index.hidden': 'true' }),
  });
}
