import type { FieldDefinition } from '../definition/definitions';
import { NO_INDEX } from './create-field';
import { DateField } from './date-field';
import { IntegerField, LONG } from './integer-field';
import { KeywordField } from './keyword-field';
import type { FieldSetup, MappedField } from './mapped-field';

const MICROS_PER_MILLI = 1000;

const VERSION_TIME: FieldDefinition = { type: 'date', print_format: "uuuu-MM-dd'T'HH:mm:ss.SSSSSSXXX" };

/** As in OpenSearch, most built-in fields have a type of their own name. */
function setup(name: string, definition: Partial<FieldDefinition> = {}): FieldSetup {
  return { ...NO_INDEX, name, definition: { type: name, ...definition } };
}

/** The names of the fields that held a malformed value. */
export const IGNORED_FIELD = new KeywordField(setup('_ignored', { doc_values: false }));

/** How many documents this one counts as in buckets. It is the one built-in field that a source may hold. */
export const DOC_COUNT_FIELD = new IntegerField(setup('_doc_count', { type: 'long', coerce: false }), [
  1,
  LONG[1],
]);

export const BUILT_IN_FIELDS = new Map<string, MappedField>(
  [
    new KeywordField(setup('_id')),
    new KeywordField(setup('_index')),
    new KeywordField(setup('_routing', { doc_values: false })),
    IGNORED_FIELD,
    DOC_COUNT_FIELD,
    new IntegerField(setup('_seq_no'), LONG),
    new IntegerField(setup('_version'), LONG),
    new KeywordField(setup('_op', { type: 'keyword' })),
    new KeywordField(setup('_actor', { type: 'keyword' })),
    new KeywordField(setup('_reason', { type: 'keyword' })),
    new DateField(setup('_recorded_at', VERSION_TIME), MICROS_PER_MILLI),
    new DateField(setup('_superseded_at', VERSION_TIME), MICROS_PER_MILLI),
  ].map((field) => [field.name, field]),
);

const OTHER_RESERVED_NAMES = new Set(['_source', '_field_names', '_nested_path', '_data_stream_timestamp']);

/** Whether a mapping may not define this name at its top level. */
export function isReservedName(name: string): boolean {
  return BUILT_IN_FIELDS.has(name) || OTHER_RESERVED_NAMES.has(name);
}
