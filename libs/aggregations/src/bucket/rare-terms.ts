import type { DslObject } from '#query';
import type { Aggregator } from '../aggregator';
import { readInteger } from '../options';
import { compareKeys, type Key } from '../rows/key';
import { Tuples } from '../rows/tuples';
import { hashKey } from '../sketch/hashing';
import { ANY_KIND, FieldOptions } from '../values/field-options';
import { collectChosenBuckets, mergeBuckets, type MergedBucket, type PartialBucket } from './bucket-partials';
import { TermFilter } from './term-filter';
import { describeTerm } from './terms';

interface RareTermsPartial {
  readonly rare: PartialBucket<Key[]>[];
  /** The hashes of the keys that are not rare on this shard, and so not rare at all. */
  readonly common: Float64Array;
}

/** OpenSearch's bound: beyond it, `terms` suits better. */
const MAX_DOC_COUNT = 100;
const MIN_PRECISION = 0.00001;

const KINDS = ANY_KIND.filter((kind) => kind !== 'double');

export function parseRareTerms(options: DslObject): Aggregator<RareTermsPartial> {
  const field = new FieldOptions(options, KINDS);
  const filter = new TermFilter(options);
  const maxDocCount = readMaxDocCount(options);
  return {
    shape: 'multi-bucket',
    async collect(selection, context, children) {
      const tuples = await Tuples.of(
        selection,
        [filter.reader(field.bind(context))],
        context.search.checkpoint,
      );
      const isRare = (bucket: number): boolean => tuples.buckets.docCounts[bucket] <= maxDocCount;
      const owned = Array.from({ length: selection.ownerCount }, (_, owner) => tuples.ownedBy(owner));
      const chosen = owned.map((buckets) => buckets.filter(isRare));
      for (const buckets of chosen) context.budget.spend(buckets.length);
      const rare = await collectChosenBuckets(tuples, { chosen }, context, children);
      const partials: RareTermsPartial[] = [];
      for (const [owner, buckets] of owned.entries()) {
        const keys = context.isSole ? [] : await tuples.keysOf(buckets.filter((bucket) => !isRare(bucket)));
        partials.push({ rare: rare[owner], common: Float64Array.from(keys, ([key]) => hashKey(key)) });
      }
      return partials;
    },
    reducer(context, children) {
      const source = field.bind(context);
      const type = source.isUnmapped ? 'sterms' : source.isNumeric ? 'lrareterms' : 'srareterms';
      const reduceChildren = children.reducer(context);
      return (partials) => {
        const kept = keepRare(partials, maxDocCount);
        context.budget.spend(kept.length);
        const buckets = kept.map(({ key: [key], docCount, children: inner }) => {
          return { ...describeTerm(source, key), docCount, children: reduceChildren(inner) };
        });
        return { type, buckets };
      };
    },
  };
}

function readMaxDocCount(options: DslObject): number {
  const maxDocCount = readInteger(options, 'max_doc_count', 1) ?? 1;
  if (maxDocCount > MAX_DOC_COUNT)
    throw options.error(`needs [max_doc_count] to be at most ${MAX_DOC_COUNT}`);
  // It bounds the share of rare terms that may be missed, and hashes of 53 bits do better than any allowed value.
  if ((options.number('precision') ?? MIN_PRECISION) < MIN_PRECISION) {
    throw options.error(`needs [precision] to be at least ${MIN_PRECISION}`);
  }
  return maxDocCount;
}

function keepRare(partials: RareTermsPartial[], maxDocCount: number): MergedBucket<Key[]>[] {
  const offers = partials.map((partial) => partial.rare);
  const candidates = mergeBuckets(offers, ([key]) => hashKey(key));
  for (const { common } of partials) for (const hash of common) candidates.delete(hash);
  return [...candidates.values()]
    .filter(({ docCount }) => docCount <= maxDocCount)
    .sort((a, b) => a.docCount - b.docCount || compareKeys(a.key[0], b.key[0]));
}
