import { AnnalError, illegalArgument } from '#errors';
import { DslObject, OPTION_ERROR } from '#query';
import type { Aggregator } from '../aggregator';
import type { BucketKey } from '../result';
import type { Key } from '../rows/key';
import { ANY_KIND, FieldOptions } from '../values/field-options';
import type { ValuesSource } from '../values/values-source';
import { TermFilter } from './term-filter';
import { TopTerms, type TopTermsPartial } from './top-terms';

export function parseMultiTerms(options: DslObject): Aggregator<TopTermsPartial> {
  const readTerm = (term: DslObject) => ({
    field: new FieldOptions(term, ANY_KIND),
    filter: new TermFilter(term),
  });
  const terms = (options.list('terms') ?? []).map((json) =>
    DslObject.read(json, 'terms', readTerm, OPTION_ERROR),
  );
  if (terms.length < 2) {
    const reason = '[multi_terms] needs at least two [terms]; for one, use the [terms] aggregation';
    throw new AnnalError(OPTION_ERROR, reason, {}, illegalArgument(reason));
  }
  const top = new TopTerms(options);
  return {
    shape: 'multi-bucket',
    readsWholeShard: top.listsEmptyBuckets,
    collect(selection, context, children) {
      const readers = terms.map(({ field, filter }) => filter.reader(field.bind(context)));
      return top.collect(selection, readers, context, children);
    },
    reducer(context, children) {
      const sources = terms.map(({ field }) => field.bind(context));
      const adopters = terms.map(({ field }, i) => field.adopter(sources[i]));
      const describe = (keys: Key[]): BucketKey => {
        const label = keys.map((key, i) => sources[i].format.print(key)).join('|');
        return { label, fields: { key: keys.map((key, i) => show(sources[i], key)), key_as_string: label } };
      };
      const reduce = top.reducer({ describe, adopters }, context, children);
      return (partials) => ({ type: 'multi_terms', ...reduce(partials) });
    },
  };
}

function show({ kind, format }: ValuesSource, key: Key): Key | boolean {
  if (kind === 'boolean') return key !== 0;
  return format.isRaw ? key : format.print(key);
}
