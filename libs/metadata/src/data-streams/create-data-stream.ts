import { resolveDateMathName } from '#dates';
import { illegalArgument } from '#errors';
import { aliasFor, checkAlias, checkAliasesOf } from '../aliases/alias-rules';
import type { Context } from '../commands/context';
import type { NewDataStream } from '../events/data-stream-events';
import { applyChange, type Change } from '../events/metadata-event';
import { checkNewName, flawInName } from '../names/valid-names';
import type { ClusterMetadata } from '../state/cluster-metadata';
import { contentOf } from '../templates/composition';
import { BACKING_INDEX_PREFIX, dataStreamTemplateFor, planBackingIndex } from './backing-index';

export function createDataStream(
  metadata: ClusterMetadata,
  command: { name: string },
  context: Context,
): Change {
  const name = resolveDateMathName(command.name, context.now);
  checkDataStreamName(name);
  checkNewName(metadata, name);
  const stream = planDataStream(metadata, name, context);
  const timestampField = stream.timestamp_field;
  const index = planBackingIndex(metadata, { name, timestampField, generation: 1 }, context);
  for (const alias of stream.aliases) checkAlias(alias, index.definition);
  const change: Change = { type: 'data_stream_created', ...stream, backing_index: index };
  checkAliasesOf(applyChange(metadata, change, context.now), stream.aliases);
  return change;
}

/** What a new data stream takes from its template. */
export function planDataStream(metadata: ClusterMetadata, name: string, { now }: Context): NewDataStream {
  const template = dataStreamTemplateFor(metadata, name);
  const { aliases = [], lifecycle } = contentOf(metadata, template);
  return {
    data_stream: name,
    timestamp_field: template.data_stream.timestamp_field.name,
    hidden: template.data_stream.hidden ?? false,
    aliases: aliases.map((alias) => aliasFor(alias, name, now)),
    lifecycle,
  };
}

export function checkDataStreamName(name: string): void {
  let flaw = flawInName(name);
  if (name !== name.toLowerCase()) flaw = 'must be lowercase';
  if (name.startsWith(BACKING_INDEX_PREFIX)) flaw = `must not start with '${BACKING_INDEX_PREFIX}'`;
  if (flaw) throw illegalArgument(`the name of the data stream [${name}] ${flaw}`);
}
