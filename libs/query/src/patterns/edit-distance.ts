/**
 * The fewest insertions, deletions, replacements and, if allowed, swaps of neighbours that turn `a` into `b`.
 * Any distance above `limit` is given as `limit + 1`, so the cost is linear in the length.
 */
export function editDistance(
  a: ArrayLike<string>,
  b: ArrayLike<string>,
  limit: number,
  swaps: boolean,
): number {
  if (Math.abs(a.length - b.length) > limit) return limit + 1;
  return distanceFrom(a, 0, b, 0, limit, swaps);
}

function distanceFrom(
  a: ArrayLike<string>,
  i: number,
  b: ArrayLike<string>,
  j: number,
  limit: number,
  swaps: boolean,
): number {
  while (i < a.length && j < b.length && a[i] === b[j]) {
    i++;
    j++;
  }
  if (i === a.length || j === b.length) return Math.min(a.length - i + b.length - j, limit + 1);
  if (limit === 0) return 1;
  const replaced = distanceFrom(a, i + 1, b, j + 1, limit - 1, swaps);
  const deleted = distanceFrom(a, i + 1, b, j, limit - 1, swaps);
  const inserted = distanceFrom(a, i, b, j + 1, limit - 1, swaps);
  const canSwap = swaps && a[i] === b[j + 1] && a[i + 1] === b[j];
  const swapped = canSwap ? distanceFrom(a, i + 2, b, j + 2, limit - 1, swaps) : limit;
  return 1 + Math.min(replaced, deleted, inserted, swapped);
}
