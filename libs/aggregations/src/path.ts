import { illegalArgument } from '#errors';
import { executionError } from './options';
import type { Bucket, Result } from './result';

/** Reads `sales>price.avg` or `sales['north']>price[99.9]` as a list of steps. Quotes stay around a bucket's key. */
export function parsePath(path: string): string[] {
  const elements = path.split('>').map((element) => element.trim());
  const steps = elements.flatMap((element, i) => {
    const bracketed = /^([^[]+)\[(.+)\]$/.exec(element);
    if (bracketed) return [bracketed[1], bracketed[2]];
    const dot = i === elements.length - 1 ? element.lastIndexOf('.') : -1;
    return dot < 0 ? [element] : [element.slice(0, dot), element.slice(dot + 1)];
  });
  if (steps.includes(''))
    throw illegalArgument(`[${path}] is not a path to an aggregation, such as [sales>price.avg]`);
  return steps;
}

/** The number at a path from a bucket. Undefined if the bucket has nothing of that name. */
export function valueAtPath(bucket: Bucket, steps: readonly string[]): number | undefined {
  const [first, ...rest] = steps;
  if (first === '_count') return bucket.docCount;
  if (first === '_key') {
    if (typeof bucket.key === 'number' || typeof bucket.key === 'bigint') return Number(bucket.key);
    throw executionError(`[_key] must lead to a number, and the key [${bucket.label}] is none`);
  }
  const result = bucket.children.get(first);
  return result && valueIn(result, first, rest);
}

function valueIn(
  { bucket, buckets, metric }: Result,
  name: string,
  steps: readonly string[],
): number | undefined {
  const [first, ...rest] = steps;
  if (bucket)
    return steps.length === 0 || first === 'doc_count' ? bucket.docCount : valueAtPath(bucket, steps);
  if (buckets && first === '_bucket_count') return buckets.length;
  if (buckets && isBucketKey(first)) {
    const chosen = bucketNamed(buckets, first);
    return chosen && (rest.length === 0 ? chosen.docCount : valueAtPath(chosen, rest));
  }
  if (buckets) {
    throw executionError(
      `A path must lead to one number, and [${name}] has many buckets; choose one as ${name}['key']`,
    );
  }
  // The name of a percentile may hold a dot.
  const value = metric?.(steps.length === 0 ? undefined : steps.join('.'));
  if (value !== undefined) return value;
  throw executionError(
    steps.length === 0
      ? `A path must lead to one number, and [${name}] is not one; name one of its values, as in [${name}.avg]`
      : `The aggregation [${name}] has no value [${steps.join('.')}]`,
  );
}

/** The bucket that a step such as `'north'` names. */
export function bucketNamed(buckets: readonly Bucket[], step: string): Bucket | undefined {
  return buckets.find(({ label }) => label === step.slice(1, -1));
}

export function isBucketKey(step: string | undefined): boolean {
  return step !== undefined && /^'.*'$/.test(step);
}

/** Compares in the direction of `sign`, with `NaN` last in both. */
export function compareValues(a: number, b: number, sign: number): number {
  if (Number.isNaN(a) || Number.isNaN(b)) return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  return a < b ? -sign : a > b ? sign : 0;
}
