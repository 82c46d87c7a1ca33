import type { Analyzer } from '#analysis';
import { MATCH_ALL, MATCH_NONE } from '../compound/all-or-none';
import type { DslObject } from '../dsl/dsl-object';
import { readRewrite, type Rewrite } from '../fields/rewrite';
import { parseFuzziness, type Fuzziness } from '../patterns/fuzzy-pattern';
import type { Query } from '../query';
import { creatingQuery } from '../query-error';
import type { QueryParser } from '../query-parser';

/** Terms that one fuzzy word or phrase prefix stands for, unless `max_expansions` says otherwise. */
export const DEFAULT_MAX_EXPANSIONS = 50;

export type MatchType = 'words' | 'words_prefix' | 'phrase' | 'phrase_prefix';

export interface FuzzyOptions {
  prefixLength: number;
  maxExpansions: number;
  transpositions: boolean;
  rewrite?: Rewrite;
}

/** How a text becomes a query. */
export interface TextOptions {
  /** Stands in for the field's own. */
  analyzer?: Analyzer;
  operator?: 'and' | 'or';
  minimumShouldMatch?: string;
  slop?: number;
  /** Of a phrase's last word. */
  maxExpansions?: number;
  fuzziness?: Fuzziness;
  fuzzy?: FuzzyOptions;
  /** Whether a synonym of several words must be found as a phrase. By default it must. */
  synonymPhrases?: boolean;
  /** Whether a phrase leaves no room where stop words stood. */
  closeGaps?: boolean;
  lenient?: boolean;
  /** What a text with no terms finds. Without it, such a text gives no query. */
  zeroTerms?: Query;
}

export function readAnalyzer(
  options: DslObject,
  parser: QueryParser,
  key = 'analyzer',
): Analyzer | undefined {
  const name = options.string(key);
  return name === undefined
    ? undefined
    : creatingQuery(() => parser.context.mapping.analyzers.analyzer(name));
}

export function readZeroTerms(options: DslObject): Query {
  return options.oneOf('zero_terms_query', ['none', 'all']) === 'all' ? MATCH_ALL : MATCH_NONE;
}

export function readFuzziness(options: DslObject): Fuzziness | undefined {
  const text = options.string('fuzziness');
  return text === undefined ? undefined : parseFuzziness(text);
}

/** `match` has `fuzzy_` before the names of two of these options, and `fuzzy` does not. */
export function readFuzzyOptions(options: DslObject, prefix: '' | 'fuzzy_'): FuzzyOptions {
  return {
    prefixLength: options.integer('prefix_length', 0) ?? 0,
    maxExpansions: options.integer('max_expansions', 1) ?? DEFAULT_MAX_EXPANSIONS,
    transpositions: options.boolean(`${prefix}transpositions`) ?? true,
    rewrite: readRewrite(options, `${prefix}rewrite`),
  };
}

/** The options that `match`, `match_bool_prefix` and `multi_match` share. */
export function readWordOptions(options: DslObject, parser: QueryParser): TextOptions {
  return {
    analyzer: readAnalyzer(options, parser),
    operator: options.oneOf('operator', ['or', 'and']),
    minimumShouldMatch: options.string('minimum_should_match'),
    fuzziness: readFuzziness(options),
    fuzzy: readFuzzyOptions(options, 'fuzzy_'),
  };
}
