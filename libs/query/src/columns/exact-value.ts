import { type Long, toLong } from '#json';

/** Puts together a number that a column holds as the nearest double and what that leaves over. */
export function exactValue(value: number, residual = 0): Long {
  if (Number.isSafeInteger(value) || !Number.isInteger(value)) return value;
  return toLong(BigInt(value) + BigInt(residual));
}
