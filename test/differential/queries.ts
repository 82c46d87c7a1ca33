import { Values } from './corpus';
import type { Dice } from './dice';
import { generateQueryString, generateSimpleQueryString } from './query-strings';

const TEXT_FIELDS = ['title', 'body', 'note', 'title.english', 'headline'];
const KEYWORD_FIELDS = ['tag', 'colour', 'tag.folded', 'owner.name'];
const MINIMUMS = [1, 2, -1, '50%', '-25%', '2<75%'];

/** Random queries of every kind, on the fields of the corpus. */
export class Queries {
  private readonly values: Values;

  constructor(private readonly dice: Dice) {
    this.values = new Values(dice);
  }

  any(depth = 2): object {
    const { dice } = this;
    if (depth > 0 && dice.chance(0.4)) return this.compound(() => this.any(depth - 1));
    return dice.pick([this.fullText, this.fullText, this.exact, this.pattern, this.nested]).call(this);
  }

  /** A query that scores nothing, for filters. */
  exact(): object {
    const { dice, values } = this;
    const [field, value] = dice.pick<[string, () => unknown]>([
      [dice.pick(KEYWORD_FIELDS), values.tag],
      [dice.pick(TEXT_FIELDS), values.word],
      ['count', values.count],
      ['count', values.price],
      ['price', values.price],
      ['ratio', values.ratio],
      ['fee', values.ratio],
      ['open', () => dice.chance(0.5)],
      ['seen', () => dice.pick([values.date(), values.date().slice(0, 10), `${values.date()}||/M`])],
      ['host', values.host],
    ]);
    const bounds = { [dice.pick(['gt', 'gte'])]: value(), [dice.pick(['lt', 'lte'])]: dice.maybe(value()) };
    return dice.pick([
      { term: { [field]: { value: value(), boost: this.boost() } } },
      { terms: { [field]: dice.some(0, 4, value), boost: this.boost() } },
      { range: { [field]: { ...bounds, time_zone: field === 'seen' ? dice.maybe('+05:30') : undefined } } },
      { exists: { field: dice.pick([field, field, 'owner', 'unmapped']) } },
      dice.pick([
        { ids: { values: dice.some(0, 30, () => `d${dice.integer(1, 99)}`) } },
        { term: { host: '10.0.2.0/23' } },
        { terms_set: { tag: { terms: dice.some(1, 5, values.tag), minimum_should_match_field: 'rank' } } },
        { match_all: { boost: this.boost() } },
      ]),
    ]);
  }

  private fullText(): object {
    const { dice, values } = this;
    const field = dice.pick(TEXT_FIELDS);
    const query = values.text(1, 4);
    const words = {
      query,
      operator: dice.maybe('and'),
      minimum_should_match: dice.maybe(...MINIMUMS),
      boost: this.boost(),
    };
    const fuzzy = {
      fuzziness: dice.maybe('AUTO', 1, 2),
      prefix_length: dice.maybe(1),
      max_expansions: dice.maybe(1, 3),
    };
    const fields = [...new Set(dice.some(1, 3, () => dice.pick(['title', 'body', 'note', 'title.english'])))];
    const several = {
      fields: fields.map((name) => name + (dice.maybe('^2', '^0.5') ?? '')),
      tie_breaker: dice.maybe(0.3),
    };
    const type = dice.pick(['best_fields', 'most_fields', 'cross_fields', 'bool_prefix']);
    const cut = query.slice(0, -1);
    return dice.pick([
      { match: { [field]: { ...words, zero_terms_query: dice.maybe('all') } } },
      { match: { [field]: { ...words, ...fuzzy } } },
      {
        match: {
          body: { ...words, analyzer: 'coastal', auto_generate_synonyms_phrase_query: dice.maybe(false) },
        },
      },
      { match_phrase: { [field]: { query: values.text(2, 3) } } },
      { match_phrase: { [field]: { query, slop: dice.integer(1, 6) } } },
      {
        match_phrase_prefix: {
          [field]: { query: cut, slop: dice.maybe(2), max_expansions: dice.maybe(1, 2) },
        },
      },
      { match_bool_prefix: { [field]: { ...words, query: dice.pick([cut, `${query} `]) } } },
      { multi_match: { ...words, ...several, type } },
      {
        multi_match: { query, ...several, type: dice.pick(['phrase', 'phrase_prefix']), slop: dice.maybe(2) },
      },
      {
        query_string: {
          ...several,
          query: generateQueryString(dice),
          default_operator: dice.maybe('and'),
          minimum_should_match: dice.maybe(...MINIMUMS),
        },
      },
      {
        query_string: {
          query: generateQueryString(dice),
          default_field: dice.maybe('body'),
          analyze_wildcard: dice.maybe(true),
        },
      },
      {
        simple_query_string: {
          fields: several.fields,
          query: generateSimpleQueryString(dice),
          default_operator: dice.maybe('and'),
          minimum_should_match: dice.maybe(2),
        },
      },
    ]);
  }

  private pattern(): object {
    const { dice, values } = this;
    const [field, word] = dice.chance(0.5)
      ? [dice.pick(TEXT_FIELDS), values.word()]
      : [dice.pick(KEYWORD_FIELDS), values.tag()];
    const options = { case_insensitive: dice.maybe(true), boost: this.boost() };
    const rewrite = field.startsWith('title')
      ? dice.maybe('scoring_boolean', 'top_terms_2', 'top_terms_boost_3')
      : undefined;
    const regexps = [
      `${word[0]}.*`,
      '[a-g].{2,4}',
      '.*e.*&.*r.*',
      'a<1-12>',
      'a<001-100>',
      `(${word}|bl)@`,
      '[^s]+t',
      '\\w\\d+',
    ];
    return dice.pick([
      { prefix: { [field]: { value: word.slice(0, 2), rewrite, ...options } } },
      {
        wildcard: {
          [field]: {
            value: dice.pick([`*${word.slice(-2)}`, `?${word.slice(1)}*`, `${word[0]}*e*`]),
            ...options,
          },
        },
      },
      { regexp: { [field]: { value: dice.pick(regexps), ...options } } },
      { term: { [field]: { value: word.toUpperCase(), case_insensitive: true } } },
      {
        fuzzy: {
          [field]: {
            value: word[1] + word[0] + word.slice(2),
            fuzziness: dice.maybe(1, 2),
            transpositions: dice.maybe(false),
          },
        },
      },
    ]);
  }

  private nested(): object {
    const { dice, values } = this;
    const votes = {
      nested: {
        path: 'reviews.votes',
        query: { term: { 'reviews.votes.by': values.tag() } },
        score_mode: dice.maybe('sum'),
      },
    };
    const clause = () =>
      dice.pick([
        { match: { 'reviews.text': values.text() } },
        { range: { 'reviews.stars': { gte: dice.integer(1, 5) } } },
        votes,
      ]);
    const query = dice.pick([
      clause(),
      { bool: { must: clause(), must_not: clause() } },
      { bool: { must_not: clause() } },
    ]);
    const reviews = {
      nested: { path: 'reviews', query, score_mode: dice.maybe('sum', 'min', 'max', 'none') },
    };
    return dice.pick([reviews, reviews, votes, clause()]);
  }

  private compound(inner: () => object): object {
    const { dice } = this;
    const clauses = (most: number) => (dice.chance(0.5) ? dice.some(1, most, inner) : undefined);
    const bool = () => ({
      bool: {
        must: clauses(2),
        filter: dice.maybe(inner()),
        should: clauses(3),
        must_not: dice.maybe(inner()),
        minimum_should_match: dice.maybe(...MINIMUMS),
        boost: this.boost(),
      },
    });
    return dice.pick<() => object>([
      bool,
      bool,
      bool,
      () => ({ dis_max: { queries: dice.some(1, 3, inner), tie_breaker: dice.maybe(0.2, 1) } }),
      () => ({ constant_score: { filter: inner(), boost: this.boost() } }),
      () => ({ boosting: { positive: inner(), negative: inner(), negative_boost: 0.25 } }),
      () => this.functionScore(inner()),
    ])();
  }

  private functionScore(query: object): object {
    const { dice, values } = this;
    const curve = () => dice.pick(['gauss', 'exp', 'linear']);
    const scoring = () => ({
      filter: dice.maybe(this.exact()),
      weight: dice.maybe(0.5, 3),
      ...dice.pick<object>([
        { weight: 2 },
        {
          field_value_factor: {
            field: dice.pick(['price', 'fee']),
            missing: 1,
            factor: dice.maybe(1.5),
            modifier: dice.maybe('log1p', 'sqrt', 'ln2p'),
          },
        },
        {
          [curve()]: {
            count: { origin: 10, scale: 15, offset: dice.maybe(2) },
            multi_value_mode: dice.maybe('max', 'avg'),
          },
        },
        { [curve()]: { seen: { origin: values.date(), scale: '90d', decay: dice.maybe(0.3) } } },
      ]),
    });
    return {
      function_score: {
        query,
        functions: dice.some(1, 3, scoring),
        score_mode: dice.maybe('sum', 'avg', 'first', 'max', 'min'),
        boost_mode: dice.maybe('replace', 'sum', 'avg', 'max', 'min'),
        max_boost: dice.maybe(2),
        boost: this.boost(),
      },
    };
  }

  private boost(): number | undefined {
    return this.dice.maybe(0.5, 2, 3.7);
  }
}
