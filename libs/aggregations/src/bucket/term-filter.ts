import { isJsonObject } from '#json';
import { compileRegexp, type DslObject } from '#query';
import { checked, executionError, readInteger } from '../options';
import type { Key } from '../rows/key';
import { restrict, usedIds } from '../rows/key-table';
import type { KeyReader } from '../rows/tuples';
import { partitionOf } from '../sketch/partitions';
import type { ValuesSource } from '../values/values-source';

type Test = (key: Key) => boolean;
type Rule = (source: ValuesSource) => Test;

/** The `include` and `exclude` of an aggregation of terms. */
export class TermFilter {
  private readonly include?: Rule;
  private readonly exclude?: Rule;

  constructor(options: DslObject) {
    const isPartitioned = isJsonObject(options.value('include'));
    if (isPartitioned && options.has('exclude'))
      throw options.error('cannot have both a partition and [exclude]');
    this.include = isPartitioned ? options.object('include', readPartition) : readRule(options, 'include');
    this.exclude = readRule(options, 'exclude');
  }

  /** Reads the keys of a source that pass. */
  reader(source: ValuesSource): KeyReader {
    if (source.isUnmapped || (!this.include && !this.exclude)) return (selection) => source.keys(selection);
    const isIncluded = this.include?.(source) ?? (() => true);
    const isExcluded = this.exclude?.(source) ?? (() => false);
    return async (selection) => {
      const table = await source.keys(selection);
      const ids = usedIds(table);
      const accepted = new Uint8Array(table.counts.length);
      for (const [i, key] of (await table.keys(ids)).entries()) {
        if (isIncluded(key) && !isExcluded(key)) accepted[ids[i]] = 1;
      }
      return restrict(table, accepted);
    };
  }
}

function readRule(options: DslObject, name: string): Rule | undefined {
  const json = options.value(name);
  if (json === undefined) return undefined;
  if (typeof json === 'string') return patternRule(json, name);
  if (!Array.isArray(json))
    throw options.error(`needs [${name}] to be a regular expression or a list of terms`);
  const terms = options.strings(name) ?? [];
  return ({ format }) => {
    const keys = new Set(terms.map((term) => format.parse(term)));
    return (key) => keys.has(key);
  };
}

function patternRule(pattern: string, name: string): Rule {
  const regexp = checked(() => compileRegexp(pattern));
  return ({ kind }) => {
    if (kind === 'term') return (key) => regexp.test(String(key));
    throw executionError(
      `[${name}] can be a regular expression only for a field of strings; give a list of values`,
    );
  };
}

function readPartition(options: DslObject): Rule {
  const partition = readInteger(options, 'partition', 0) ?? options.missing('partition');
  const count = readInteger(options, 'num_partitions', 1) ?? options.missing('num_partitions');
  if (partition >= count)
    throw options.error(`needs [partition] to be below [num_partitions], which is ${count}`);
  return ({ kind }) =>
    (key) =>
      partitionOf(key, kind, count) === partition;
}
