import { RawNumber, type JsonValue } from '#json';
import type { RangeBounds, Sought, ValueFormat } from '../field-type';
import { BOOLEAN_FORMAT, RAW_FORMAT, readBoolean } from '../values/value-formats';
import { type FieldSetup, MappedField, numberRange, type Scalar } from './mapped-field';

export class BooleanField extends MappedField {
  protected readonly plainFormat = BOOLEAN_FORMAT;

  constructor(setup: FieldSetup) {
    super(setup, 'boolean', 'number');
  }

  store(value: Scalar): number {
    return value === '' ? 0 : readBoolean(value instanceof RawNumber ? value.text : value);
  }

  term(value: JsonValue): Sought {
    return numberRange(readBoolean(value), readBoolean(value));
  }

  range({ from, to, includeFrom, includeTo }: RangeBounds): Sought {
    return numberRange(
      from == null ? 0 : readBoolean(from) + (includeFrom ? 0 : 1),
      to == null ? 1 : readBoolean(to) - (includeTo ? 0 : 1),
    );
  }

  override sortFormat(): ValueFormat {
    return { ...RAW_FORMAT, read: (value) => (typeof value === 'number' ? value : readBoolean(value)) };
  }
}
