import { illegalArgument } from '#errors';
import type { JsonValue, RawNumber } from '#json';
import type { RangeBounds, Sought, ValueFormat } from '../field-type';
import { nextDouble, readDouble } from '../values/numbers';
import { FLOAT_FORMAT, RAW_FORMAT } from '../values/value-formats';
import { type FieldSetup, numberRange, type Scalar } from './mapped-field';
import { NumericField } from './numeric-field';

/** A double, float or half_float. `round` gives the nearest value that the type can hold. */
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
    return this.type === 'float' || this.type === 'half_float' ? FLOAT_FORMAT : RAW_FORMAT;
  }

  override fetch(value: Scalar, format: ValueFormat): JsonValue | undefined {
    // OpenSearch shows a half_float here as the float that was sent.
    const isSentFloat = this.type === 'half_float' && this.store(value) !== undefined && value !== '';
    return isSentFloat ? format.show(Math.fround(readDouble(value))) : super.fetch(value, format);
  }

  protected storeNumber(value: JsonValue | RawNumber): number {
    const stored = this.round(readDouble(value));
    if (!Number.isFinite(stored)) throw this.outOfRange(value);
    return stored;
  }

  /** The first value inside a bound. `inward` is 1 for a lower bound and -1 for an upper one. */
  protected bound(value: JsonValue, included: boolean, inward: 1 | -1): number {
    const stored = this.storeNumber(value);
    return included ? stored : nextDouble(stored, inward);
  }
}

export class ScaledFloatField extends DecimalField {
  private readonly factor: number;

  constructor(setup: FieldSetup) {
    const { scaling_factor: factor = 1 } = setup.definition;
    if (factor <= 0) throw illegalArgument(`[scaling_factor] of field [${setup.name}] must be above 0`);
    super(setup, (value) => Math.round(value * factor) / factor);
    this.factor = factor;
  }

  override term(value: JsonValue): Sought {
    const stored = Math.round(this.scale(value)) / this.factor;
    return numberRange(stored, stored);
  }

  protected override bound(value: JsonValue, included: boolean, inward: 1 | -1): number {
    const scaled = included ? this.scale(value) : nextDouble(this.scale(value), inward);
    return (inward === 1 ? Math.ceil(scaled) : Math.floor(scaled)) / this.factor;
  }

  /** Multiplies as decimals do, so that 0.29 times 100 is 29 and not a hair less. */
  private scale(value: JsonValue): number {
    return Number((readDouble(value) * this.factor).toPrecision(15));
  }
}
