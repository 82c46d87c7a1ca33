import { illegalArgument } from '#errors';
import type { Long } from '#json';
import type { FormatOptions, ValueFormat } from '../field-type';
import { decimalFormat } from '../values/decimal-format';
import { RAW_FORMAT } from '../values/value-formats';
import { type FieldSetup, MappedField, type Scalar } from './mapped-field';

/** What integers and decimals share: `coerce`, and number patterns. */
export abstract class NumericField extends MappedField {
  protected readonly plainFormat = RAW_FORMAT;
  protected readonly coerces: boolean;

  protected constructor(setup: FieldSetup, family: 'integer' | 'decimal') {
    super(setup, family, 'number');
    this.coerces = setup.definition.coerce ?? setup.settings['index.mapping.coerce'] !== 'false';
  }

  protected abstract storeNumber(value: Scalar): Long;

  store(value: Scalar): Long | undefined {
    if (typeof value !== 'string') return this.storeNumber(value);
    if (!this.coerces) throw illegalArgument(`[${value}] is a string, and [coerce] is off; send a number`);
    if (value !== '') return this.storeNumber(value);
    return this.nullValue === undefined ? undefined : this.storeNumber(this.nullValue);
  }

  override format({ format, timeZone }: FormatOptions = {}): ValueFormat {
    if (timeZone !== undefined) throw this.hasNoUseFor('time zones');
    return format === undefined ? RAW_FORMAT : decimalFormat(format);
  }

  override fetchFormat(format?: string): ValueFormat {
    if (format !== undefined) throw this.hasNoUseFor('formats');
    return this.sortFormat();
  }

  protected outOfRange(value: unknown): Error {
    return illegalArgument(`Value [${String(value)}] is out of range for the type [${this.type}]`);
  }
}
