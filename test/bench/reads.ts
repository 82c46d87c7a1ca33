import type { Layout, Read } from './layouts';
import type { Random } from './random';
import { CATEGORIES, GLOSSES, idOf, MAX_AMOUNT, STATUSES } from './workload';

export interface ReadContext {
  layout: Layout;
  random: Random;
  documentCount: number;
  /** The ends of the rounds before the last. */
  moments: (string | number)[];
}

/** Adjacent words of a random gloss, so that words are asked for as often as they are written. */
function words(random: Random, count: number): string {
  for (;;) {
    const all = random.pick(GLOSSES).match(/[a-z]+/g) ?? [];
    const start = random.below(all.length);
    if (start + count <= all.length) return all.slice(start, start + count).join(' ');
  }
}

const latest = ({ layout }: ReadContext) => Object.keys(layout.indices)[0];
const search = (context: ReadContext, body: object) => ({
  path: `/${latest(context)}/_search?request_cache=false`,
  body,
});
const anyId = ({ random, documentCount }: ReadContext) => idOf(random.below(documentCount));
const match = ({ random }: ReadContext, count: number) => ({
  query: { match: { text: words(random, count) } },
});
const amountAbove = ({ random }: ReadContext) => ({
  range: { amount: { gte: random.below(MAX_AMOUNT / 2) } },
});
const asOf = ({ layout, random, moments }: ReadContext, body: object) =>
  layout.asOf?.(random.pick(moments), body);

const facets = (context: ReadContext) => ({
  size: 0,
  query: amountAbove(context),
  aggs: { status: { terms: { field: 'status' } }, category: { terms: { field: 'category' } } },
});

/** Each kind of read, as a maker of varied requests. It gives none for a layout that cannot answer it. */
export const READS: Record<string, (context: ReadContext) => Read | undefined> = {
  Get: (context) => ({ path: `/${latest(context)}/_doc/${anyId(context)}` }),
  'Match, 1 word': (context) => search(context, match(context, 1)),
  'Match, 3 words': (context) => search(context, match(context, 3)),
  Phrase: (context) => search(context, { query: { match_phrase: { text: words(context.random, 2) } } }),
  'Filter and sort': (context) => {
    const filter = [{ term: { status: context.random.pick(STATUSES) } }, amountAbove(context)];
    return search(context, { query: { bool: { filter } }, sort: { created: 'desc' } });
  },
  Facets: (context) => search(context, facets(context)),
  'Monthly sums': (context) => {
    const query = {
      bool: {
        filter: amountAbove(context),
        must_not: { term: { category: context.random.pick(CATEGORIES) } },
      },
    };
    const months = {
      date_histogram: { field: 'created', calendar_interval: 'month' },
      aggs: { total: { sum: { field: 'amount' } } },
    };
    return search(context, { size: 0, query, aggs: { months } });
  },
  'As-of match': (context) => asOf(context, match(context, 1)),
  'As-of facets': (context) => asOf(context, facets(context)),
  'One document’s history': (context) => context.layout.history?.(anyId(context)),
};

/** What must be the same in every engine's answer. Ties may fall either way, so hits count by their rank's value. */
export function essenceOf(kind: string, answer) {
  if (kind === 'Get') return answer._source;
  if (kind.endsWith('history'))
    return (answer.versions ?? answer.hits.hits).map((version) => version._source.amount);
  const buckets = Object.fromEntries(
    Object.entries(answer.aggregations ?? {}).map(([name, aggregation]) => [
      name,
      aggregation.buckets.map((bucket) => [bucket.key, bucket.doc_count, bucket.total?.value]),
    ]),
  );
  // A history index scores by the statistics of every version, so only its count can be compared.
  const ranks = kind === 'As-of match' ? [] : answer.hits.hits.map((hit) => hit.sort?.[0] ?? hit._score);
  return { total: answer.hits.total.value, buckets, ranks };
}

const SCORE_TOLERANCE = 1e-4;

export function agree(a, b): boolean {
  if (typeof a === 'number' && !Number.isInteger(a + b))
    return Math.abs(a - b) <= SCORE_TOLERANCE * Math.abs(b);
  if (typeof a !== 'object' || typeof b !== 'object') return a === b;
  return (
    Object.keys(a).length === Object.keys(b).length && Object.keys(a).every((key) => agree(a[key], b[key]))
  );
}
