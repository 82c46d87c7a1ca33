import { invalidRequest } from '#errors';
import { isJsonObject, type JsonValue } from '#json';
import { DslObject, OPTION_ERROR } from '#query';
import type { Pipeline } from '../aggregator';
import { checked, readInteger } from '../options';
import { compareValues, parsePath } from '../path';
import type { Bucket } from '../result';
import { compareKeys } from '../rows/key';
import { type BucketReader, readGapPolicy } from './pipeline-input';

interface SortKey {
  readonly path: string[];
  readonly sign: number;
}

export function parseBucketSort(options: DslObject): Pipeline {
  const keys = (options.list('sort') ?? []).flatMap((json) => checked(() => readSortKeys(json)));
  const from = readInteger(options, 'from', 0) ?? 0;
  const size = readInteger(options, 'size', 1) ?? Infinity;
  const read = readGapPolicy(options);
  if (keys.length === 0 && from === 0 && size === Infinity) {
    throw invalidRequest('[bucket_sort] needs at least one of [sort], [size] and [from]');
  }
  return {
    paths: keys.map(({ path }) => path),
    parent: 'multi-bucket',
    apply: (buckets) => sortBuckets(buckets, keys, read).slice(from, from + size),
  };
}

function readSortKeys(json: JsonValue): SortKey[] {
  const members =
    typeof json === 'string' ? { [json]: 'asc' } : new DslObject(json, 'sort', OPTION_ERROR).json;
  return Object.entries(members).map(([path, body]) => {
    const readOrder = (object: DslObject) => object.oneOf('order', ['asc', 'desc']);
    const order = DslObject.read(
      isJsonObject(body) ? body : { order: body },
      'sort',
      readOrder,
      OPTION_ERROR,
    );
    return { path: parsePath(path), sign: order === 'desc' ? -1 : 1 };
  });
}

/** A bucket with a gap where it is sorted is left out. */
function sortBuckets(buckets: Bucket[], keys: readonly SortKey[], read: BucketReader): Bucket[] {
  const isByKey = keys.map(({ path }) => path[0] === '_key');
  const rows = buckets
    .map((bucket) => ({ bucket, values: keys.map(({ path }, i) => (isByKey[i] ? 0 : read(bucket, path))) }))
    .filter(({ values }) => !values.some(Number.isNaN));
  rows.sort((a, b) => {
    for (const [i, { sign }] of keys.entries()) {
      const order = isByKey[i]
        ? sign * compareKeys(a.bucket.key ?? a.bucket.label, b.bucket.key ?? b.bucket.label)
        : compareValues(a.values[i], b.values[i], sign);
      if (order !== 0) return order;
    }
    return 0;
  });
  return rows.map(({ bucket }) => bucket);
}
