import { invalidRequest, unsupported } from '#errors';
import type { JsonObject } from '#json';
import {
  type ComponentTemplate,
  DEFAULT_TIMESTAMP_FIELD,
  type IndexTemplate,
  type LegacyTemplate,
  type TemplateContent,
} from '#metadata';
import { applySettings, INDEX_SETTINGS } from '#settings';
import { LifecycleBody, lifecycleOf } from '../data-streams/lifecycle-body';
import { Flag, Integer, List, Nested, ObjectValue, Required, Text, Timeouts } from '../http';
import { IndexBody, indexRequestOf } from '../indices/index-request';

/** Versions and priorities are the user's own numbers, and often dates. */
const ANY_COUNT = { min: 0, max: Number.MAX_SAFE_INTEGER };

export class PutTemplateParameters extends Timeouts {
  @Flag() create?: boolean;
  /** A note for OpenSearch's own log, which changes nothing. `X-Annal-Reason` is what gets recorded. */
  @Text() cause?: string;
}

class ContentBody extends IndexBody {
  @Nested(LifecycleBody) lifecycle?: LifecycleBody;
}

class TimestampFieldBody {
  @Required() @Text() name!: string;
}

class DataStreamBody {
  @Nested(TimestampFieldBody) timestamp_field?: TimestampFieldBody;
  @Flag() hidden?: boolean;
  @Flag() allow_custom_routing?: boolean;
}

export class ComponentTemplateBody {
  @Required() @Nested(ContentBody) template!: ContentBody;
  @Integer(ANY_COUNT) version?: number;
  @ObjectValue() _meta?: JsonObject;
}

export class IndexTemplateBody {
  @List() index_patterns?: string[];
  @Nested(ContentBody) template?: ContentBody;
  @List() composed_of?: string[];
  @List() ignore_missing_component_templates?: string[];
  @Integer(ANY_COUNT) priority?: number;
  @Integer(ANY_COUNT) version?: number;
  @ObjectValue() _meta?: JsonObject;
  @Nested(DataStreamBody) data_stream?: DataStreamBody;
  @Flag() allow_auto_create?: boolean;
}

export class LegacyTemplateBody extends IndexBody {
  @List() index_patterns?: string[];
  @Integer() order?: number;
  @Integer(ANY_COUNT) version?: number;
}

export function componentTemplateOf({ template, version, _meta }: ComponentTemplateBody): ComponentTemplate {
  return { template: contentFrom(template), version, _meta };
}

export function indexTemplateOf(body: IndexTemplateBody): IndexTemplate {
  const { index_patterns, template, composed_of = [], data_stream: stream, ...rest } = body;
  if (stream?.allow_custom_routing) throw unsupported('[allow_custom_routing] on data streams');
  const timestamp_field = { name: stream?.timestamp_field?.name ?? DEFAULT_TIMESTAMP_FIELD };
  return {
    index_patterns: patternsFrom(index_patterns),
    template: template && contentFrom(template),
    composed_of,
    ...rest,
    data_stream: stream && { timestamp_field, hidden: stream.hidden },
  };
}

export function legacyTemplateOf(body: LegacyTemplateBody, defaultOrder = 0): LegacyTemplate {
  const { index_patterns, order = defaultOrder, version } = body;
  return { index_patterns: patternsFrom(index_patterns), order, version, template: contentFrom(body) };
}

function patternsFrom(patterns: string[] = []): string[] {
  if (patterns.length > 0) return patterns;
  throw invalidRequest('index patterns are missing; give them in [index_patterns]');
}

function contentFrom(body: ContentBody): TemplateContent {
  const { settings, mappings, aliases } = indexRequestOf(body);
  if (settings) INDEX_SETTINGS.validate(settings);
  return {
    settings: settings && applySettings({}, settings),
    mappings,
    aliases,
    lifecycle: body.lifecycle && lifecycleOf(body.lifecycle),
  };
}
