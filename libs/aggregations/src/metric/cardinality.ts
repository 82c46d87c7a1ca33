import type { DslObject } from '#query';
import type { Aggregator } from '../aggregator';
import { readInteger } from '../options';
import { Buckets } from '../rows/buckets';
import { type KeyTable, usedIds } from '../rows/key-table';
import { DistinctCounter, type DistinctSketch } from '../sketch/distinct-count';
import { hashKey } from '../sketch/hashing';
import { ANY_KIND, FieldOptions } from '../values/field-options';
import { RAW } from '../values/value-format';
import { singleValue } from './numeric-metric';

/** Distinct values up to which the count over several shards is exact. The bound is OpenSearch's. */
const DEFAULT_THRESHOLD = 3000;
const MAX_THRESHOLD = 40_000;

/** A partial result that will be merged with no other is the exact count. */
type CardinalityPartial = number | DistinctSketch;

export function parseCardinality(options: DslObject): Aggregator<CardinalityPartial> {
  const field = new FieldOptions(options, ANY_KIND);
  const threshold = Math.min(
    readInteger(options, 'precision_threshold', 0) ?? DEFAULT_THRESHOLD,
    MAX_THRESHOLD,
  );
  const counter = new DistinctCounter(threshold);
  // It chooses between ways to the same result.
  options.string('execution_hint');
  return {
    shape: 'metric',
    async collect(selection, context) {
      const table = await field.bind(context).keys(selection);
      const { starts, keyIds } = await Buckets.of(selection, table);
      const hashes = context.isSole ? undefined : await hashesOf(table);
      return Array.from({ length: selection.ownerCount }, (_, owner) => {
        if (!hashes) return starts[owner + 1] - starts[owner];
        const owned = keyIds.slice(starts[owner], starts[owner + 1]).map((id) => hashes[id]);
        return counter.sketch(Float64Array.from(owned));
      });
    },
    reducer: () => (partials) => {
      const sketches = partials.filter((partial) => typeof partial !== 'number');
      return singleValue(
        'cardinality',
        typeof partials[0] === 'number' ? partials[0] : counter.count(sketches),
        RAW,
      );
    },
  };
}

async function hashesOf(table: KeyTable): Promise<Float64Array> {
  const ids = usedIds(table);
  const hashes = new Float64Array(table.counts.length);
  (await table.keys(ids)).forEach((key, i) => (hashes[ids[i]] = hashKey(key)));
  return hashes;
}
