import type { Settings } from '#events';
import type { JsonObject } from '#json';
import type { Alias } from './alias';
import type { DataStreamLifecycle } from './data-stream';

/** What a template gives to a new index. Here and below, the field names are those in the log. */
export interface TemplateContent {
  settings?: Settings;
  mappings?: JsonObject;
  aliases?: Alias[];
  lifecycle?: DataStreamLifecycle;
}

export interface ComponentTemplate {
  template: TemplateContent;
  version?: number;
  _meta?: JsonObject;
}

export interface IndexTemplate {
  index_patterns: string[];
  template?: TemplateContent;
  composed_of: string[];
  ignore_missing_component_templates?: string[];
  priority?: number;
  version?: number;
  _meta?: JsonObject;
  /** Present if matching names become data streams. */
  data_stream?: { timestamp_field: { name: string }; hidden?: boolean };
  allow_auto_create?: boolean;
}

export interface LegacyTemplate {
  index_patterns: string[];
  order: number;
  version?: number;
  template: TemplateContent;
}
