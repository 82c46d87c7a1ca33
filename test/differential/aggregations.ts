import type { Dice } from './dice';
import { Queries } from './queries';

const NUMBER_FIELDS = ['count', 'price', 'ratio', 'fee', 'rank', 'owner.age'];
const TERM_FIELDS = ['tag', 'colour', 'tag.folded', 'count', 'rank', 'open', 'host', 'price'];

/** Large enough for every shard to send all its terms, so that counts are exact. */
const ALL_TERMS = 1000;

/** Levels of buckets at most. */
const TOP_DEPTH = 2;

/** Random aggregations whose results are exact, on the fields of the corpus. */
export class Aggregations {
  private readonly queries: Queries;

  constructor(private readonly dice: Dice) {
    this.queries = new Queries(dice);
  }

  top(): object {
    const { dice } = this;
    // OpenSearch counts a document twice if two of its values give one composite key, so these have no such pairs.
    const sources = [
      {
        first: {
          terms: {
            field: dice.pick(TERM_FIELDS.filter((field) => field !== 'count')),
            order: dice.maybe('desc'),
            missing_bucket: dice.maybe(true),
          },
        },
      },
      {
        second: dice.pick([
          { histogram: { field: 'price', interval: 25 } },
          { date_histogram: { field: 'made', calendar_interval: 'month' } },
        ]),
      },
    ];
    return dice.pick<() => object>([
      () => ({ composite: { size: dice.integer(1, 30), sources }, aggs: { inner: this.metric() } }),
      () => ({ global: {}, aggs: { inner: this.any(1) } }),
      () => this.series(),
      () => this.nested(),
      ...Array(6).fill(() => this.any(TOP_DEPTH)),
    ])();
  }

  private any(depth: number): object {
    if (depth === 0 || this.dice.chance(0.2)) return this.metric();
    const buckets = this.buckets();
    // Inside another bucket, OpenSearch 3.9 can give wrong metrics under rare_terms.
    const mayHaveInner = !('rare_terms' in buckets) || depth === TOP_DEPTH;
    return {
      ...buckets,
      aggs: this.dice.chance(0.6) && mayHaveInner ? { inner: this.any(depth - 1) } : undefined,
    };
  }

  private metric(): object {
    const { dice } = this;
    const kind = dice.pick(['min', 'max', 'sum', 'avg', 'stats', 'extended_stats']);
    return dice.pick([
      { [kind]: { field: dice.pick(NUMBER_FIELDS), missing: dice.maybe(1) } },
      { [kind]: { field: dice.pick(NUMBER_FIELDS) } },
      { [dice.pick(['min', 'max'])]: { field: 'seen' } },
      { [dice.pick(['value_count', 'cardinality'])]: { field: dice.pick(TERM_FIELDS) } },
      { weighted_avg: { value: { field: 'price' }, weight: { field: 'rank' } } },
    ]);
  }

  private buckets(): object {
    const { dice, queries } = this;
    const order = dice.maybe<object>({ _key: 'asc' }, { _key: 'desc' }, { _count: 'asc' });
    const calendar = dice.pick([
      { calendar_interval: dice.pick(['week', 'month', 'quarter']) },
      { fixed_interval: '20d' },
    ]);
    const ranges = [
      { to: dice.integer(0, 10) },
      { from: 2, to: dice.integer(3, 30), key: dice.maybe('middle') },
      { from: 10.5 },
    ];
    return dice.pick([
      {
        terms: {
          field: dice.pick(TERM_FIELDS),
          size: dice.maybe(3, 50),
          shard_size: ALL_TERMS,
          order,
          min_doc_count: dice.maybe(2),
        },
      },
      {
        terms: {
          field: 'tag',
          shard_size: ALL_TERMS,
          missing: dice.maybe('none'),
          include: dice.maybe('[a-g].*'),
          min_doc_count: dice.maybe(0),
        },
      },
      {
        multi_terms: {
          terms: [{ field: 'tag' }, { field: 'rank' }],
          size: dice.maybe(4),
          shard_size: ALL_TERMS,
        },
      },
      { rare_terms: { field: 'colour', max_doc_count: dice.maybe(3) } },
      {
        histogram: {
          field: dice.pick(['count', 'price']),
          interval: dice.pick([7, 12.5]),
          offset: dice.maybe(2),
          min_doc_count: dice.maybe(1),
        },
      },
      {
        date_histogram: {
          field: 'seen',
          ...calendar,
          time_zone: dice.maybe('Europe/Oslo', '-03:30'),
          min_doc_count: dice.maybe(1),
        },
      },
      { range: { field: dice.pick(NUMBER_FIELDS), ranges, keyed: dice.maybe(true) } },
      {
        date_range: {
          field: 'seen',
          format: 'yyyy-MM-dd',
          ranges: [{ to: '2024-03-01' }, { from: '2024-02-10||/M' }],
        },
      },
      { ip_range: { field: 'host', ranges: [{ to: '10.0.2.0' }, { mask: '10.0.2.0/24' }] } },
      { filter: queries.exact() },
      {
        filters: { filters: { one: queries.exact(), two: queries.exact() }, other_bucket: dice.maybe(true) },
      },
      { missing: { field: dice.pick(TERM_FIELDS) } },
    ]);
  }

  private nested(): object {
    const back = { reverse_nested: {}, aggs: { inner: this.metric() } };
    const votes = {
      nested: { path: 'reviews.votes' },
      aggs: { by: { terms: { field: 'reviews.votes.by', size: ALL_TERMS } } },
    };
    const stars = {
      terms: { field: 'reviews.stars' },
      aggs: { inner: this.dice.pick<object>([back, votes]) },
    };
    return { nested: { path: 'reviews' }, aggs: { stars } };
  }

  private series(): object {
    const pipeline = this.dice.pick(['cumulative_sum', 'derivative', 'serial_diff']);
    const sibling = this.dice.pick(['avg_bucket', 'max_bucket', 'min_bucket', 'sum_bucket', 'stats_bucket']);
    const months = {
      date_histogram: { field: 'seen', calendar_interval: 'month' },
      aggs: { total: { sum: { field: 'price' } }, trend: { [pipeline]: { buckets_path: 'total' } } },
    };
    return {
      filters: { filters: [{ match_all: {} }] },
      aggs: { months, summary: { [sibling]: { buckets_path: 'months>total' } } },
    };
  }
}
