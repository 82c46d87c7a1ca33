import type { DslObject } from '#query';
import type { Aggregator } from '../aggregator';
import type { BucketKey } from '../result';
import type { Key } from '../rows/key';
import { ANY_KIND, FieldOptions } from '../values/field-options';
import type { ValueKind, ValuesSource } from '../values/values-source';
import { TermFilter } from './term-filter';
import { TopTerms, type TopTermsPartial } from './top-terms';

const TYPE_OF_KIND: Record<ValueKind, string> = {
  term: 'sterms',
  ip: 'sterms',
  long: 'lterms',
  date: 'lterms',
  boolean: 'lterms',
  unsigned_long: 'ulterms',
  double: 'dterms',
};

export function parseTerms(options: DslObject): Aggregator<TopTermsPartial> {
  const field = new FieldOptions(options, ANY_KIND);
  const filter = new TermFilter(options);
  const top = new TopTerms(options);
  // It chooses between ways to the same result.
  options.string('execution_hint');
  return {
    shape: 'multi-bucket',
    readsWholeShard: top.listsEmptyBuckets,
    collect: (selection, context, children) =>
      top.collect(selection, [filter.reader(field.bind(context))], context, children),
    reducer(context, children) {
      const source = field.bind(context);
      const describe = ([key]: Key[]): BucketKey => describeTerm(source, key);
      const reduce = top.reducer({ describe, adopters: [field.adopter(source)] }, context, children);
      return (partials) => ({ type: TYPE_OF_KIND[source.kind], ...reduce(partials) });
    },
  };
}

export function describeTerm({ format }: ValuesSource, key: Key): BucketKey {
  const label = format.print(key);
  if (typeof key === 'string') return { key: label, label, fields: { key: label } };
  return { key, label, fields: format.isRaw ? { key } : { key, key_as_string: label } };
}
