import type { Annal } from '../../harness';
import { keyed, nest, searching, times, type Trials } from './trial';

const querying = (query) => searching({ query });
const aggregating = (aggregation) => searching({ aggs: { first: aggregation } });
const anyOf = (should) => ({ bool: { should } });
const terms = (count) => times(count, (n) => ({ term: { n } }));
const lookup = (from) => ({ terms: { n: { index: 'notes', path: 'n', ...from } } });
const SLICE = { slice: { id: 0, max: 1025 } };

async function lookUpManyDocuments(annal: Annal) {
  await annal.post('/crowd/_bulk', '{"index":{}}\n{}\n'.repeat(65_537));
  return querying(lookup({ index: 'crowd', query: { match_all: {} } }))(annal);
}

async function searchManyFields(annal: Annal) {
  await annal.put('/wide', {
    settings: { 'mapping.total_fields.limit': 2000 },
    mappings: { properties: keyed(1025, () => ({ type: 'keyword' })) },
  });
  return annal.post('/wide/_search', { query: { multi_match: { query: 'a', fields: ['k*'] } } });
}

async function slicePointInTime(annal: Annal) {
  const { id } = (await annal.post('/notes/_pit?keep_alive=1m')).body;
  const refusal = await annal.post('/_search', { pit: { id }, ...SLICE });
  await annal.delete('/_pit', { id });
  return refusal;
}

const QUERY_TRIALS: Trials = {
  'Clauses of one `bool`, words of one text, fields of one search, terms of one scored expansion': [
    ['of 1024', querying(anyOf(terms(1025)))],
    ['of 1024', querying({ match: { text: times(1025, String).join(' ') } })],
    ['of 1024', searchManyFields],
    ['of 1024', querying({ prefix: { tag: { value: 't', rewrite: 'scoring_boolean' } } })],
    ['of 16384', querying(anyOf(times(17, () => anyOf(terms(1000)))))],
  ],
  'Levels of queries, or of brackets': [
    ['of 100', querying(nest(101, (must) => ({ bool: { must } }), { match_all: {} }))],
    ['100', querying({ query_string: { query: nest(101, (inner) => `(${inner})`, 'a') } })],
  ],
  'A query string': [['32000', querying({ query_string: { query: 'a'.repeat(32_001) } })]],
  'Any other text or pattern': [
    ['100000', querying({ match: { text: 'a'.repeat(100_001) } })],
    ['100000', querying({ wildcard: { tag: 'a'.repeat(100_001) } })],
  ],
  'Repeats of a term in a phrase with slop': [
    ['of 64', querying({ match_phrase: { text: { query: 'a '.repeat(65), slop: 1 } } })],
  ],
  'The boosts above a clause, multiplied': [
    ['1e+30', querying(nest(4, (must) => ({ bool: { must, boost: 1e10 } }), { match: { text: 'a' } }))],
  ],
  'Values of `terms` or `ids`': [
    ['index.max_terms_count', querying({ terms: { n: times(65_537, (n) => n) } })],
    ['index.max_terms_count', querying({ ids: { values: times(65_537, String) } })],
  ],
  'Terms lookups in a request': [
    [
      '[max_terms_lookups] of 1024',
      querying(anyOf(times(5, () => anyOf(times(205, () => lookup({ id: '1' })))))),
    ],
    ['65536', lookUpManyDocuments],
  ],
  'A regular expression': [['index.max_regex_length', querying({ regexp: { tag: 'a'.repeat(1001) } })]],
  "States of a pattern's automaton": [['max_determinized_states', querying({ regexp: { tag: 'a{10001}' } })]],
  "Steps in building a query's automata": [
    [
      '[max_pattern_steps] of 1000000',
      querying({ regexp: { tag: { value: '[ab]*a[ab]{40}', max_determinized_states: 1e9 } } }),
    ],
  ],
  'Optional parts in a row in a pattern': [
    [
      '1200',
      async (annal) => {
        await annal.put('/patterns', {
          settings: { max_regex_length: 10_000 },
          mappings: { properties: { tag: { type: 'keyword' } } },
        });
        return annal.post('/patterns/_search', { query: { regexp: { tag: 'a?b?'.repeat(700) } } });
      },
    ],
  ],
};

const RESULT_TRIALS: Trials = {
  '`from` + `size`': [['index.max_result_window', searching({ from: 10_000, size: 1 })]],
  'The same for inner hits and `top_hits`': [
    ['index.max_inner_result_window', aggregating({ top_hits: { size: 101 } })],
    [
      'index.max_inner_result_window',
      querying({ nested: { path: 'parts', query: { match_all: {} }, inner_hits: { size: 101 } } }),
    ],
  ],
  'Fields of a sort': [['256', searching({ sort: times(257, () => 'n') })]],
  'Rescore window': [
    [
      'index.max_rescore_window',
      searching({ rescore: { window_size: 10_001, query: { rescore_query: { match_all: {} } } } }),
    ],
  ],
  '`docvalue_fields`': [
    ['index.max_docvalue_fields_search', searching({ docvalue_fields: times(101, () => 'n') })],
  ],
  Slices: [
    ['index.max_slices_per_scroll', (annal) => annal.post('/notes/_search?scroll=1m', SLICE)],
    ['index.max_slices_per_pit', slicePointInTime],
  ],
  'Keep-alive': [
    ['search.max_keep_alive', (annal) => annal.post('/notes/_search?scroll=25h')],
    ['point_in_time.max_keep_alive', (annal) => annal.post('/notes/_pit?keep_alive=25h')],
  ],
  'A stored async result, compressed': [
    ['max_payload', (annal) => annal.post('/large/_async_search?wait_for_completion_timeout=1m')],
  ],
};

const everyTag = { terms: { field: 'tag', size: 1025 } };

const AGGREGATION_TRIALS: Trials = {
  'Buckets in a response': [
    ['search.max_buckets', aggregating({ histogram: { field: 'n', interval: 0.001 } })],
  ],
  'Buckets that one shard offers': [['524280', aggregating({ ...everyTag, aggs: { second: everyTag } })]],
  'Pairs of a document and a bucket, for one aggregation in one segment': [
    [
      '33554432',
      aggregating({
        histogram: { field: 'many', interval: 1 },
        aggs: { second: { terms: { field: 'many' } } },
      }),
    ],
  ],
  'Aggregations side by side': [['4096', searching({ aggs: keyed(4097, () => ({ max: { field: 'n' } })) })]],
  'Levels of nesting': [
    ['64', searching({ aggs: nest(65, (aggs) => ({ a: { missing: { field: 'n' }, aggs } }), {}) })],
  ],
  'Filters of an `adjacency_matrix`': [
    [
      'index.max_adjacency_matrix_filters',
      aggregating({ adjacency_matrix: { filters: keyed(101, (n) => ({ term: { n } })) } }),
    ],
  ],
};

export const SEARCH_TRIALS: Trials = { ...QUERY_TRIALS, ...RESULT_TRIALS, ...AGGREGATION_TRIALS };
