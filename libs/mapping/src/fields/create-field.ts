import { Analyzers } from '#analysis';
import { NANOS_PER_MILLI } from '#dates';
import { illegalArgument, isAnnalError } from '#errors';
import { getOwn } from '#json';
import type { FieldType } from '../field-type';
import { mappingError } from '../mapping-error';

import { BinaryField } from './binary-field';
import { BooleanField } from './boolean-field';
import { DateField } from './date-field';
import { DecimalField, HalfFloatField, ScaledFloatField } from './decimal-field';
import { BYTE, INTEGER, IntegerField, LONG, SHORT, UNSIGNED_LONG } from './integer-field';
import { IpField } from './ip-field';
import { ConstantKeywordField, KeywordField } from './keyword-field';
import type { FieldSetup, IndexContext, MappedField } from './mapped-field';
import { TextField } from './text-field';

const FIELD_OF_TYPE: Record<string, (setup: FieldSetup) => MappedField> = {
  text: (setup) => new TextField(setup),
  keyword: (setup) => new KeywordField(setup),
  constant_keyword: (setup) => new ConstantKeywordField(setup),
  byte: (setup) => new IntegerField(setup, BYTE),
  short: (setup) => new IntegerField(setup, SHORT),
  integer: (setup) => new IntegerField(setup, INTEGER),
  long: (setup) => new IntegerField(setup, LONG),
  unsigned_long: (setup) => new IntegerField(setup, UNSIGNED_LONG),
  half_float: (setup) => new HalfFloatField(setup),
  float: (setup) => new DecimalField(setup, Math.fround),
  double: (setup) => new DecimalField(setup, (value) => value),
  scaled_float: (setup) => new ScaledFloatField(setup),
  date: (setup) => new DateField(setup, 1),
  date_nanos: (setup) => new DateField(setup, NANOS_PER_MILLI),
  boolean: (setup) => new BooleanField(setup),
  ip: (setup) => new IpField(setup),
  binary: (setup) => new BinaryField(setup),
};

export const NO_INDEX: IndexContext = { settings: {}, analyzers: Analyzers.of({}) };

/** Builds a field and its multi-fields. Throws if the definition names an analyzer or format that does not exist. */
export function createField(setup: FieldSetup): MappedField {
  const { name, definition } = setup;
  const create = getOwn(FIELD_OF_TYPE, definition.type);
  if (!create) throw illegalArgument(`field [${name}] cannot have the type [${definition.type}]`);
  const field = create(setup);
  checkNullValue(field);
  for (const [subName, sub] of Object.entries(definition.fields ?? {})) {
    field.multiFields.push(createField({ ...setup, name: `${name}.${subName}`, definition: sub }));
  }
  return field;
}

/** Stands in for a field that an index lacks, as `unmapped_type` and `value_type` ask. Throws for an unknown type. */
export function unmappedField(name: string, type: string): FieldType {
  return createField({ ...NO_INDEX, name, definition: { type: type === 'string' ? 'keyword' : type } });
}

function checkNullValue(field: MappedField): void {
  try {
    if (field.nullValue !== undefined) field.store(field.nullValue);
  } catch (error) {
    if (!isAnnalError(error)) throw error;
    throw mappingError(
      `[null_value] of field [${field.name}] does not fit its type: ${error.message}`,
      error,
    );
  }
}
