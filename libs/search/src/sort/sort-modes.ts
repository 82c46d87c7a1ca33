import { type Long, toLong } from '#json';
import type { SortMode } from '../request/sort-clauses';
import { clampToLong, type NumberScale } from './number-scales';

/**
 * The number that a document with these ascending values, of which it has at least one, is sorted by. Integers
 * behave as in OpenSearch, whose clients send these numbers back: a sum wraps around at 64 bits, and a half rounds up.
 */
export function combine(values: Long[], mode: SortMode, scale: NumberScale): Long {
  const middle = values.slice((values.length - 1) >> 1, (values.length >> 1) + 1);
  const terms = mode === 'median' ? middle : values;
  if (mode === 'min' || terms.length === 1) return terms[0];
  if (mode === 'max') return terms[terms.length - 1];
  const divisor = mode === 'sum' ? 1 : terms.length;
  if (scale.precision !== 'integer') {
    const quotient = terms.reduce<number>((sum, value) => sum + Number(value), 0) / divisor;
    return scale.precision === 'float' ? Math.fround(quotient) : quotient;
  }
  const sum = terms.reduce<bigint>((total, value) => total + BigInt(value), 0n);
  if (scale.field.type === 'unsigned_long')
    return toLong((2n * BigInt.asUintN(64, sum) + BigInt(divisor)) / BigInt(2 * divisor));
  if (mode === 'sum') return toLong(BigInt.asIntN(64, sum));
  return clampToLong(BigInt(Math.round(Number(mode === 'avg' ? BigInt.asIntN(64, sum) : sum) / divisor)));
}
