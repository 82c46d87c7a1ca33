import { illegalArgument } from '#errors';
import type { DslObject } from '../dsl/dsl-object';
import { coversAllFields, fieldPatterns } from '../fields/field-list';
import { MAX_QUERY_STRING_LENGTH } from '../limits';
import type { QueryParser } from '../query-parser';
import { DEFAULT_MAX_EXPANSIONS, readAnalyzer } from '../text/match-options';
import type { ClauseOptions } from './clause-builder';

export function readQueryText(options: DslObject): string {
  const text = options.string('query') ?? options.missing('query');
  if (text.length <= MAX_QUERY_STRING_LENGTH) return text;
  throw illegalArgument(
    `a query string of ${text.length} characters is past the limit [max_query_string_length] of ${MAX_QUERY_STRING_LENGTH}`,
  );
}

/** The options that `query_string` and `simple_query_string` share. */
export function readClauseOptions(
  options: DslObject,
  parser: QueryParser,
  fieldNames?: string[],
): ClauseOptions {
  const fields = fieldPatterns(fieldNames, parser);
  return {
    fields,
    text: {
      type: 'best_fields',
      analyzer: readAnalyzer(options, parser),
      operator: options.oneOf('default_operator', ['or', 'and']),
      lenient: options.boolean('lenient') ?? coversAllFields(fields),
      synonymPhrases: options.boolean('auto_generate_synonyms_phrase_query'),
    },
    fuzzy: {
      prefixLength: options.integer('fuzzy_prefix_length', 0) ?? 0,
      maxExpansions: options.integer('fuzzy_max_expansions', 1) ?? DEFAULT_MAX_EXPANSIONS,
      transpositions: options.boolean('fuzzy_transpositions') ?? true,
    },
    quoteFieldSuffix: options.string('quote_field_suffix'),
    analyzeWildcard: options.boolean('analyze_wildcard'),
  };
}
