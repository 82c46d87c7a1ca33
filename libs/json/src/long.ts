/** A 64-bit integer: a `number` wherever that is exact, and a `bigint` only beyond. So `===` and Map keys work. */
export type Long = number | bigint;

export function toLong(value: bigint): Long {
  const narrowed = Number(value);
  return Number.isSafeInteger(narrowed) ? narrowed : value;
}

export function compareLongs(a: Long, b: Long): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
