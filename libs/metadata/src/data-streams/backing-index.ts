import { illegalArgument } from '#errors';
import type { IndexDefinition } from '#events';
import { getOwn, isJsonObject, type JsonObject, type JsonValue } from '#json';
import type { Context } from '../commands/context';
import type { NewIndex } from '../events/index-events';
import { planIndex } from '../indices/new-index';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { IndexTemplate, TemplateContent } from '../state/templates';
import { composeContents, contentOf } from '../templates/composition';
import { indexTemplateFor } from '../templates/matching';

export const DEFAULT_TIMESTAMP_FIELD = '@timestamp';
export const BACKING_INDEX_PREFIX = '.ds-';

/** A number at the end of an index's name is padded to this many digits, so that names sort in order. */
const GENERATION_DIGITS = 6;

export type DataStreamTemplate = IndexTemplate & Required<Pick<IndexTemplate, 'data_stream'>>;

export function numberedName(stem: string, generation: number | bigint): string {
  return `${stem}-${String(generation).padStart(GENERATION_DIGITS, '0')}`;
}

export function backingIndexName(stream: string, generation: number): string {
  return numberedName(BACKING_INDEX_PREFIX + stream, generation);
}

export function dataStreamTemplateFor(metadata: ClusterMetadata, stream: string): DataStreamTemplate {
  const winner = indexTemplateFor(metadata, stream);
  if (winner?.template.data_stream) return winner.template as DataStreamTemplate;
  throw illegalArgument(
    winner
      ? `[${stream}] fits the index template [${winner.name}], which has no [data_stream] section; add one`
      : `no index template fits the data stream [${stream}]; first put one that has "data_stream": {}`,
  );
}

export function planBackingIndex(
  metadata: ClusterMetadata,
  stream: { name: string; timestampField: string; generation: number },
  context: Context,
): NewIndex {
  const content = contentOf(metadata, dataStreamTemplateFor(metadata, stream.name));
  const name = backingIndexName(stream.name, stream.generation);
  return planIndex(metadata, name, backingContent(content, stream.timestampField), context, 'data_hot');
}

/** A backing index is hidden, requires the timestamp, and leaves the template's aliases to the stream. */
export function backingContent(
  { settings, mappings }: TemplateContent,
  timestampField: string,
): TemplateContent {
  const content = composeContents([
    { mappings: { properties: { [timestampField]: { type: 'date' } } } },
    { settings, mappings: { properties: {}, ...mappings } },
    { settings: { 'index.hidden': 'true' }, mappings: timestampRequirement(timestampField) },
  ]);
  checkTimestampMapping(content.mappings!, timestampField, 'the template');
  return { settings: content.settings, mappings: content.mappings };
}

/** The part of a mapping that makes every document carry one timestamp. */
export function timestampRequirement(timestampField: string): IndexDefinition['mappings'] {
  const custom: JsonObject =
    timestampField === DEFAULT_TIMESTAMP_FIELD ? {} : { timestamp_field: { name: timestampField } };
  return { _data_stream_timestamp: { enabled: true, ...custom } };
}

export function checkTimestampMapping(mappings: JsonObject, timestampField: string, owner: string): void {
  let field: JsonValue | undefined = mappings;
  for (const name of timestampField.split('.')) {
    field =
      isJsonObject(field) && isJsonObject(field.properties) ? getOwn(field.properties, name) : undefined;
  }
  if (isJsonObject(field) && (field.type === 'date' || field.type === 'date_nanos')) return;
  throw illegalArgument(`${owner} must map the timestamp field [${timestampField}] as date or date_nanos`);
}
