import { illegalArgument } from '#errors';
import type { JsonValue, RawNumber } from '#json';
import type { RangeBounds, Sought, ValueFormat } from '../field-type';
import { nextDouble, readDouble, roundToHalfFloat } from '../values/numbers';
import { FLOAT_FORMAT, RAW_FORMAT } from '../values/value-formats';
import { type FieldSetup, numberRange, type Scalar } from './mapped-field';
import { NumericField } from './numeric-field';

/** A number with a fraction. `round` gives the nearest value that the type can hold. */
export class DecimalField extends NumericField {
  constructor(
    setup: FieldSetup,
    private readonly round: (value: number) => number,
  ) {
    super(setup, 'decimal');
  }

  term(value: JsonValue): Sought {
    const stored = this.storeNumber(value);
    return numberRange(stored, stored);
  }

  range({ from, to, includeFrom, includeTo }: RangeBounds): Sought {
    return numberRange(
      from == null ? -Infinity : this.bound(from, includeFrom, 1),
      to == null ? Infinity : this.bound(to, includeTo, -1),
    );
  }

  override sortFormat(): ValueFormat {
    return this.type === 'float' ? FLOAT_FORMAT : RAW_FORMAT;
  }

  protected storeNumber(value: JsonValue | RawNumber): number {
    const stored = this.round(readDouble(value));
    if (!Number.isFinite(stored)) throw this.outOfRange(value);
    return stored;
  }

  protected roundBound(value: JsonValue): number {
    return this.storeNumber(value);
  }

  /** The first value inside a bound. `inward` is 1 for a lower bound and -1 for an upper one. */
  private bound(value: JsonValue, included: boolean, inward: 1 | -1): number {
    const bound = this.roundBound(value);
    return included ? bound : nextDouble(bound, inward);
  }
}

/** As in OpenSearch, the bounds of ranges and the values of `fields` keep the digits of a 32-bit float. */
export class HalfFloatField extends DecimalField {
  constructor(setup: FieldSetup) {
    super(setup, roundToHalfFloat);
  }

  override sortFormat(): ValueFormat {
    return FLOAT_FORMAT;
  }

  override fetch(value: Scalar, format: ValueFormat): JsonValue | undefined {
    return value === '' ? super.fetch(value, format) : format.show(this.roundBound(value));
  }

  protected override roundBound(value: JsonValue | RawNumber): number {
    // This refuses what a half_float cannot hold.
    this.storeNumber(value);
    return Math.fround(readDouble(value));
  }
}

export class ScaledFloatField extends DecimalField {
  constructor(setup: FieldSetup) {
    const { scaling_factor: factor = 1 } = setup.definition;
    if (factor <= 0) throw illegalArgument(`[scaling_factor] of field [${setup.name}] must be above 0`);
    super(setup, (value) => Math.round(value * factor) / factor);
  }
}
