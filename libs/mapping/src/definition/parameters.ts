import { illegalArgument, unsupported } from '#errors';
import { getOwn, type JsonValue } from '#json';
import { mappingError } from '../mapping-error';
import { readNumber } from '../values/value-formats';
import { count, decimal, flag, object, oneOf, type Reader, scalar, shape, text, texts } from './readers';

export interface Parameter {
  read: Reader;
  /** A parameter that is set to this is left out of the normal form. */
  default?: JsonValue;
  /** Whether an update may change it. `off` allows only a change to false. */
  updatable?: boolean | 'off';
  required?: boolean;
}

export type Parameters = Record<string, Parameter>;

export const DEFAULT_DATE_FORMAT = 'strict_date_optional_time||epoch_millis';

/** OpenSearch's limits, which keep `_field_caps` small. */
const MAX_META_ENTRIES = 5;
const MAX_META_KEY_CHARS = 20;
const MAX_META_VALUE_CHARS = 50;
/** The longest prefix that OpenSearch will index. */
const MAX_PREFIX_CHARS = 19;

const meta: Reader = (value, label) => {
  const entries = Object.entries(object(value, label));
  if (entries.length > MAX_META_ENTRIES)
    throw mappingError(`${label} has more than ${MAX_META_ENTRIES} entries`);
  for (const [key, item] of entries) {
    if (key.length > MAX_META_KEY_CHARS) {
      throw mappingError(`the key [${key}] in ${label} is longer than ${MAX_META_KEY_CHARS} characters`);
    }
    if (typeof item !== 'string' || item.length > MAX_META_VALUE_CHARS) {
      throw mappingError(
        `[${key}] in ${label} must be a string of at most ${MAX_META_VALUE_CHARS} characters`,
      );
    }
  }
  return value;
};

const prefixLengths: Reader = (value, label) => {
  const { min_chars = 2, max_chars = 5 } = shape({ min_chars: count, max_chars: count })(value, label);
  const [min, max] = [Number(min_chars), Number(max_chars)];
  if (min >= 1 && min <= max && max <= MAX_PREFIX_CHARS) return { min_chars, max_chars };
  throw illegalArgument(`${label} needs 1 <= min_chars <= max_chars <= ${MAX_PREFIX_CHARS}`);
};

const frequencyFilter: Reader = (_, label) => {
  throw unsupported(label, 'use [min_doc_count] in the aggregation');
};

const numeric: Reader = (value, label) => readNumber(scalar(value, label));

const noDocValues: Reader = (value, label) => {
  if (flag(value, label)) throw mappingError(`${label} cannot be on for text; add a keyword multi-field`);
  return false;
};

const ON: Parameter = { read: flag, default: true };
const OFF: Parameter = { read: flag, default: false };
const SWITCH: Parameter = { read: flag, updatable: true };
const BOOST: Parameter = { read: decimal, default: 1, updatable: true };

const ANY_FIELD: Parameters = {
  meta: { read: meta, default: {}, updatable: true },
  copy_to: { read: texts, default: [], updatable: true },
};
const COLUMN: Parameters = {
  ...ANY_FIELD,
  index: ON,
  store: OFF,
  doc_values: ON,
  null_value: { read: scalar },
};
const NUMBER: Parameters = {
  ...COLUMN,
  null_value: { read: numeric },
  boost: BOOST,
  ignore_malformed: SWITCH,
  coerce: SWITCH,
  skip_list: OFF,
};

const DATE: Parameters = {
  ...COLUMN,
  null_value: { read: text },
  boost: BOOST,
  format: { read: text, default: DEFAULT_DATE_FORMAT },
  print_format: { read: text, updatable: true },
  locale: { read: text, default: '' },
  ignore_malformed: SWITCH,
  skip_list: OFF,
};

const TERMS: Parameters = {
  boost: BOOST,
  similarity: { read: text },
  eager_global_ordinals: { ...OFF, updatable: true },
};

const KEYWORD: Parameters = {
  ...COLUMN,
  ...TERMS,
  null_value: { read: text },
  ignore_above: { read: count, default: 2 ** 31 - 1, updatable: true },
  index_options: { read: oneOf('docs', 'freqs'), default: 'docs' },
  norms: { ...OFF, updatable: 'off' },
  normalizer: { read: text, default: 'default' },
  split_queries_on_whitespace: { ...OFF, updatable: true },
};

const TERM_VECTORS = [
  'no',
  'yes',
  'with_positions',
  'with_offsets',
  'with_positions_offsets',
  'with_positions_payloads',
  'with_positions_offsets_payloads',
];

const TEXT: Parameters = {
  ...ANY_FIELD,
  ...TERMS,
  index: ON,
  store: OFF,
  index_options: { read: oneOf('docs', 'freqs', 'positions', 'offsets'), default: 'positions' },
  norms: { ...ON, updatable: 'off' },
  doc_values: { read: noDocValues, default: false },
  term_vector: { read: oneOf(...TERM_VECTORS), default: 'no' },
  analyzer: { read: text },
  search_analyzer: { read: text, updatable: true },
  search_quote_analyzer: { read: text, updatable: true },
  position_increment_gap: { read: count },
  fielddata: { ...OFF, updatable: true },
  fielddata_frequency_filter: { read: frequencyFilter },
  index_prefixes: { read: prefixLengths },
  index_phrases: OFF,
};

const PARAMETERS_OF_TYPE: Record<string, Parameters> = {
  text: TEXT,
  keyword: KEYWORD,
  constant_keyword: { ...ANY_FIELD, value: { read: text, required: true } },
  byte: NUMBER,
  short: NUMBER,
  integer: NUMBER,
  long: NUMBER,
  unsigned_long: NUMBER,
  half_float: NUMBER,
  float: NUMBER,
  double: NUMBER,
  scaled_float: { ...NUMBER, scaling_factor: { read: decimal, required: true } },
  date: DATE,
  date_nanos: DATE,
  boolean: { ...COLUMN, null_value: { read: flag }, boost: BOOST },
  ip: { ...COLUMN, null_value: { read: text }, ignore_malformed: SWITCH },
  binary: { ...ANY_FIELD, store: OFF, doc_values: OFF },
  alias: { path: { read: text, required: true, updatable: true } },
};

/** Throws `mapper_parsing_exception` for a type that Annal does not have. */
export function parametersOf(type: string, path: string): Parameters {
  const parameters = getOwn(PARAMETERS_OF_TYPE, type);
  if (parameters) return parameters;
  const types = [...Object.keys(PARAMETERS_OF_TYPE), 'object', 'nested'].join(', ');
  throw mappingError(`Annal does not support the type [${type}] of field [${path}]; use one of [${types}]`);
}
