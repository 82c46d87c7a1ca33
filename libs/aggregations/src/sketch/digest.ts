/**
 * A distribution as weighted points in ascending order. While `isExact`, each point is a value and its count.
 * Beyond that it is a t-digest, whose points are the means of neighbouring values, and are finest at both ends.
 */
export interface Digest {
  readonly means: number[];
  readonly weights: number[];
  readonly isExact: boolean;
}

/** Digests ascending values. Up to `maxPoints` distinct ones are kept exactly. */
export function digestOf(sorted: Float64Array, maxPoints: number): Digest {
  const means: number[] = [];
  const weights: number[] = [];
  for (let start = 0, end = 0; start < sorted.length; start = end) {
    while (end < sorted.length && sorted[end] === sorted[start]) end++;
    means.push(sorted[start]);
    weights.push(end - start);
  }
  const exact = { means, weights, isExact: true };
  return means.length <= maxPoints ? exact : compress(exact, maxPoints);
}

function compress(digest: Digest, maxPoints: number): Digest {
  const total = totalWeight(digest);
  const last = digest.means.length - 1;
  const means: number[] = [];
  const weights: number[] = [];
  let before = 0;
  let limit = 0;
  for (let i = 0; i <= last; i++) {
    const mean = digest.means[i];
    const weight = digest.weights[i];
    // The least and the greatest value stay alone, so that percentiles 0 and 100 are exact.
    if (i <= 1 || i === last || before + weight > limit) {
      means.push(mean);
      weights.push(weight);
      const angle = Math.asin((2 * before) / total - 1) + (2 * Math.PI) / maxPoints;
      limit = (total * (Math.sin(Math.min(angle, Math.PI / 2)) + 1)) / 2;
    } else {
      const point = means.length - 1;
      weights[point] += weight;
      means[point] += ((mean - means[point]) * weight) / weights[point];
    }
    before += weight;
  }
  return { means, weights, isExact: false };
}

export function mergeDigests(digests: readonly Digest[]): Digest {
  if (digests.length === 1) return digests[0];
  return sortPoints({
    means: digests.flatMap((digest) => digest.means),
    weights: digests.flatMap((digest) => digest.weights),
    isExact: digests.every((digest) => digest.isExact),
  });
}

function sortPoints({ means, weights, isExact }: Digest): Digest {
  const order = [...means.keys()].sort((a, b) => means[a] - means[b] || weights[a] - weights[b]);
  return {
    means: order.map((point) => means[point]),
    weights: order.map((point) => weights[point]),
    isExact,
  };
}

export function totalWeight({ weights }: Digest): number {
  return weights.reduce((sum, weight) => sum + weight, 0);
}

/** The value at a place in the ascending order of all values, counted from 0. `NaN` if there are none. */
export function valueAt({ means, weights, isExact }: Digest, place: number): number {
  if (means.length === 0) return NaN;
  let point = 0;
  let before = 0;
  while (point < means.length - 1 && before + weights[point] <= place) before += weights[point++];
  if (isExact || weights[point] === 1 || point === 0 || point === means.length - 1) return means[point];

  const offCentre = place - (before + weights[point] / 2);
  const neighbour = offCentre < 0 ? point - 1 : point + 1;
  const share = Math.abs(offCentre) / ((weights[point] + weights[neighbour]) / 2);
  return means[point] + (means[neighbour] - means[point]) * share;
}

/** The value below which this share of all values lies. */
export function quantile(digest: Digest, share: number): number {
  return valueAt(digest, share * totalWeight(digest));
}

/** The share of all values that lie below this one, where those that equal it count half. */
export function shareBelow(digest: Digest, value: number): number {
  const { means, weights, isExact } = digest;
  let point = 0;
  let below = 0;
  while (point < means.length && means[point] < value) below += weights[point++];
  if (!isExact && point > 0 && point < means.length && means[point] > value) {
    const share = (value - means[point - 1]) / (means[point] - means[point - 1]);
    below += (share * (weights[point - 1] + weights[point]) - weights[point - 1]) / 2;
  }
  while (means[point] === value) below += weights[point++] / 2;
  return below / totalWeight(digest);
}

/** The distribution of the distances from `centre`. */
export function deviationsFrom(digest: Digest, centre: number): Digest {
  return sortPoints({ ...digest, means: digest.means.map((mean) => Math.abs(mean - centre)) });
}
