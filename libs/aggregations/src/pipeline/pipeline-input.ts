import { invalidRequest } from '#errors';
import { type DslObject, parsingError } from '#query';
import { readChoice } from '../options';
import { parsePath, valueAtPath } from '../path';
import type { Bucket } from '../result';
import { patternFormat, type ValueFormat } from '../values/value-format';

/** Reads a number from a bucket. A gap is `NaN`. */
export type BucketReader = (bucket: Bucket, steps: readonly string[]) => number;

export interface PipelineInput {
  readonly path: string[];
  readonly read: BucketReader;
  readonly format: ValueFormat;
}

/** Reads `buckets_path`, `gap_policy` and `format`. */
export function readInput(options: DslObject): PipelineInput {
  const paths = options.strings('buckets_path');
  if (!paths) throw parsingError(`[${options.name}] requires [buckets_path]`);
  if (paths.length !== 1) throw invalidRequest(`[${options.name}] needs exactly one [buckets_path]`);
  return {
    path: parsePath(paths[0]),
    read: readGapPolicy(options),
    format: patternFormat(options.string('format')),
  };
}

/** A gap is a value that is not finite, or a metric of a bucket without documents. */
export function readGapPolicy(options: DslObject): BucketReader {
  const policy = readChoice(options, 'gap_policy', ['skip', 'insert_zeros']);
  const gap = policy === 'insert_zeros' ? 0 : NaN;
  return (bucket, steps) => {
    const value = valueAtPath(bucket, steps) ?? NaN;
    const isCount = steps.length === 1 && steps[0] === '_count';
    return Number.isFinite(value) && (bucket.docCount > 0 || isCount) ? value : gap;
  };
}
