/** How many of the first `length` ascending values are at or below `target`. */
export function countUpTo<T extends number | string>(
  sorted: ArrayLike<T>,
  target: T,
  length = sorted.length,
): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= target) low = middle + 1;
    else high = middle;
  }
  return low;
}
