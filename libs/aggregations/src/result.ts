import { type JsonObject, setOwn } from '#json';
import type { Key } from './rows/key';

/** Part of a response, for `stringifyJson`. Members that are undefined are left out. */
export type Fields = Record<string, unknown>;

/** Finished aggregations by name. */
export type Results = Map<string, Result>;

export interface BucketKey {
  /** What `_key` means in a path. */
  readonly key?: Key;
  /** The key as text: what paths and keyed responses call the bucket. */
  readonly label: string;
  /** What the response shows beside the count and the sub-aggregations. */
  readonly fields: Fields;
}

export interface Bucket extends BucketKey {
  readonly docCount: number;
  readonly children: Results;
}

/** A finished aggregation, which pipelines may read before it is rendered. */
export interface Result {
  /** Its prefix under `typed_keys`. */
  readonly type: string;
  readonly fields?: Fields;
  /** For a metric: its sole value, or the one with this name. Undefined if there is no such value; `NaN` if it is empty. */
  readonly metric?: (name: string | undefined) => number | undefined;
  /** For an aggregation of a single bucket. */
  readonly bucket?: Bucket;
  buckets?: Bucket[];
  /** Whether `buckets` are rendered as an object, by label. */
  readonly isKeyed?: boolean;
  /** For a histogram: makes the empty bucket that would follow one. */
  readonly bucketAfter?: (bucket: Bucket) => Bucket;
  meta?: JsonObject;
}

export function renderResults(results: Results, typedKeys: boolean, target: Fields = {}): Fields {
  for (const [name, result] of results) {
    setOwn<unknown>(target, typedKeys ? `${result.type}#${name}` : name, renderResult(result, typedKeys));
  }
  return target;
}

function renderResult({ meta, fields, bucket, buckets, isKeyed }: Result, typedKeys: boolean): Fields {
  const renderBucket = ({ fields: own, docCount, children }: Bucket): Fields =>
    renderResults(children, typedKeys, Object.assign({}, own, { doc_count: docCount }));
  const rendered: Fields = bucket ? { meta, ...fields, ...renderBucket(bucket) } : { meta, ...fields };
  if (buckets) {
    rendered.buckets = isKeyed
      ? Object.fromEntries(buckets.map((keyed) => [keyed.label, renderBucket(keyed)]))
      : buckets.map(renderBucket);
  }
  return rendered;
}
