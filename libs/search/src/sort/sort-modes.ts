import { type Long, toLong } from '#json';
import type { SortMode } from '../request/sort-clauses';
import type { NumberScale } from './number-scales';

/** The number that a document with these ascending values, of which it has at least one, is sorted by. */
export function combine(values: Long[], mode: SortMode, scale: NumberScale): Long {
  if (mode === 'min' || values.length === 1) return values[0];
  if (mode === 'max') return values[values.length - 1];
  const middle = values.slice((values.length - 1) >> 1, (values.length >> 1) + 1);
  const terms = mode === 'median' ? middle : values;
  const divisor = mode === 'sum' ? 1 : terms.length;
  if (scale.precision === 'integer') return divideIntegers(terms, divisor, scale);
  const quotient = terms.reduce<number>((sum, value) => sum + Number(value), 0) / divisor;
  return scale.precision === 'float' ? Math.fround(quotient) : quotient;
}

/** As in OpenSearch, the sum wraps around at 64 bits, and a half is rounded up. */
function divideIntegers(terms: Long[], divisor: number, scale: NumberScale): Long {
  const sum = terms.reduce<bigint>((total, value) => total + BigInt(value), 0n);
  const wrapped = scale.lowest === 0 ? BigInt.asUintN(64, sum) : BigInt.asIntN(64, sum);
  const numerator = 2n * wrapped + BigInt(divisor);
  const denominator = 2n * BigInt(divisor);
  const roundsTowardsZero = numerator < 0n && numerator % denominator !== 0n;
  return toLong(numerator / denominator - (roundsTowardsZero ? 1n : 0n));
}
