import type { QueryKinds } from '../query-parser';
import { bool } from './bool';
import { boosting } from './boosting';
import { constantScore } from './constant-score';
import { disMax } from './dis-max';
import { ever } from './ever';
import { exists } from './exists';
import { functionScore } from './function-score';
import { fuzzy } from './fuzzy';
import { match, matchBoolPrefix, matchPhrase, matchPhrasePrefix } from './match';
import { matchAll, matchNone } from './match-all';
import { multiMatch } from './multi-match';
import { nested } from './nested';
import { prefix } from './prefix';
import { queryString } from './query-string';
import { range } from './range';
import { regexp } from './regexp';
import { simpleQueryString } from './simple-query-string';
import { term } from './term';
import { ids, terms } from './terms';
import { termsSet } from './terms-set';
import { wildcard } from './wildcard';
import { wrapper } from './wrapper';

const READERS = {
  bool,
  boosting,
  constant_score: constantScore,
  dis_max: disMax,
  ever,
  exists,
  function_score: functionScore,
  fuzzy,
  ids,
  match,
  match_all: matchAll,
  match_bool_prefix: matchBoolPrefix,
  match_none: matchNone,
  match_phrase: matchPhrase,
  match_phrase_prefix: matchPhrasePrefix,
  multi_match: multiMatch,
  nested,
  prefix,
  query_string: queryString,
  range,
  regexp,
  simple_query_string: simpleQueryString,
  term,
  terms,
  terms_set: termsSet,
  wildcard,
  wrapper,
};

const REFUSED = [
  ['script', 'script_score'],
  ['geo_bounding_box', 'geo_distance', 'geo_grid', 'geo_polygon', 'geo_shape', 'shape', 'xy_shape'],
  ['knn', 'neural', 'neural_sparse', 'hybrid', 'semantic', 'sparse_vector', 'text_expansion'],
  ['has_child', 'has_parent', 'parent_id'],
  ['span_containing', 'span_field_masking', 'field_masking_span', 'span_first', 'span_gap', 'span_multi'],
  ['span_near', 'span_not', 'span_or', 'span_term', 'span_within', 'intervals'],
  ['combined_fields', 'common', 'distance_feature', 'more_like_this', 'percolate', 'pinned', 'rank_feature'],
  ['rule', 'template'],
];

export const QUERY_KINDS: QueryKinds = {
  readers: new Map(Object.entries(READERS)),
  refused: new Set(REFUSED.flat()),
};
