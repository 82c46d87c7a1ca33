import { DateFormat } from '#dates';
import { illegalArgument } from '#errors';
import { isJsonObject, type JsonObject } from '#json';
import { mappingError } from '../mapping-error';
import { type RootDefinition, sortedByName } from './definitions';
import { normalProperties, OBJECT_PARAMETERS } from './normal-object';
import { flag, object, oneOf, type Reader, shape, text, texts } from './readers';

const DETECTED_TYPES = ['*', 'object', 'string', 'long', 'double', 'boolean', 'date', 'binary'];

const templateShape = shape({
  match: text,
  path_match: text,
  unmatch: text,
  path_unmatch: text,
  match_mapping_type: oneOf(...DETECTED_TYPES),
  match_pattern: oneOf('simple', 'regex'),
  mapping: object,
});

const dynamicTemplates: Reader = (value, label) => {
  if (!Array.isArray(value)) throw mappingError(`${label} must be an array of named templates`);
  return value.map((item) => {
    const entries = Object.entries(object(item, `each item in ${label}`));
    if (entries.length !== 1)
      throw mappingError(`each item in ${label} must have one key, the template's name`);
    const [[name, body]] = entries;
    const template = templateShape(body, `the dynamic template [${name}]`);
    if (!template.mapping) throw mappingError(`the dynamic template [${name}] needs a [mapping]`);
    if (!(template.match || template.path_match || template.match_mapping_type)) {
      throw mappingError(
        `the dynamic template [${name}] needs [match], [path_match] or [match_mapping_type]`,
      );
    }
    if (template.match_pattern === 'simple') delete template.match_pattern;
    return { [name]: template };
  });
};

const dateFormats: Reader = (value, label) => {
  if (value === 'none') return [];
  return texts(value, label).map((pattern) => {
    if (pattern.startsWith('epoch_'))
      throw mappingError(`${label} cannot hold [${pattern}], which is only a number`);
    return DateFormat.of(pattern).pattern;
  });
};

const rootShape = shape({
  ...OBJECT_PARAMETERS,
  _meta: object,
  _routing: shape({ required: flag }),
  _source: shape({ enabled: flag, includes: texts, excludes: texts }),
  _field_names: shape({ enabled: flag }),
  _data_stream_timestamp: shape({ enabled: flag, timestamp_field: shape({ name: text }) }),
  dynamic_date_formats: dateFormats,
  dynamic_templates: dynamicTemplates,
  date_detection: flag,
  numeric_detection: flag,
  properties: (value) => sortedByName(normalProperties(value, '')),
});

/** Checks the shape of a whole mapping, and gives its normal form. */
export function normalRoot(given: JsonObject): RootDefinition {
  if (isJsonObject(given._doc)) {
    throw illegalArgument('a mapping cannot be nested under a type; move what is in [_doc] up one level');
  }
  return rootShape(given, 'the root mapping');
}
