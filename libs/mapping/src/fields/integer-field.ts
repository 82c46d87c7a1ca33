import { illegalArgument } from '#errors';
import type { JsonValue, Long } from '#json';
import type { RangeBounds, Sought } from '../field-type';
import { addToLong, splitNumber } from '../values/numbers';
import { type FieldSetup, NOTHING, numberRange, type Scalar } from './mapped-field';
import { NumericField } from './numeric-field';

export type Limits = readonly [min: Long, max: Long];

export const BYTE: Limits = [-128, 127];
export const SHORT: Limits = [-32_768, 32_767];
export const INTEGER: Limits = [-(2 ** 31), 2 ** 31 - 1];
export const LONG: Limits = [-(2n ** 63n), 2n ** 63n - 1n];
export const UNSIGNED_LONG: Limits = [0, 2n ** 64n - 1n];

export class IntegerField extends NumericField {
  /** The limits as doubles: comparing with a `bigint` is slow. */
  private readonly roughMin: number;
  private readonly roughMax: number;

  constructor(
    setup: FieldSetup,
    private readonly limits: Limits,
  ) {
    super(setup, 'integer');
    [this.roughMin, this.roughMax] = limits.map(Number);
  }

  term(value: JsonValue): Sought {
    const { whole, fractionSign } = splitNumber(value);
    if (fractionSign !== 0) return NOTHING;
    this.checkSought(whole, value);
    return numberRange(whole, whole);
  }

  range({ from, to, includeFrom, includeTo }: RangeBounds): Sought {
    return numberRange(
      from == null ? -Infinity : this.bound(from, includeFrom, 1),
      to == null ? Infinity : this.bound(to, includeTo, -1),
    );
  }

  protected storeNumber(value: Scalar): Long {
    if (
      typeof value === 'number' &&
      Number.isSafeInteger(value) &&
      value >= this.roughMin &&
      value <= this.roughMax
    ) {
      return value;
    }
    const { whole, fractionSign } = splitNumber(value);
    if (fractionSign !== 0 && !this.coerces)
      throw illegalArgument(`[${String(value)}] has a fraction, and [coerce] is off`);
    if (whole < this.limits[0] || whole > this.limits[1]) throw this.outOfRange(value);
    return whole;
  }

  /** The first integer inside a bound. `inward` is 1 for a lower bound and -1 for an upper one. */
  private bound(value: JsonValue, included: boolean, inward: 1 | -1): Long {
    const { whole, fractionSign } = splitNumber(value);
    this.checkSought(whole, value);
    const isOutside = fractionSign === 0 ? !included : fractionSign === inward;
    return isOutside ? addToLong(whole, inward) : whole;
  }

  /** As in OpenSearch, queries on the small types take any 32-bit integer. */
  private checkSought(whole: Long, value: JsonValue): void {
    const [min, max] = this.roughMax < INTEGER[1] ? INTEGER : this.limits;
    if (whole < min || whole > max) throw this.outOfRange(value);
  }
}
