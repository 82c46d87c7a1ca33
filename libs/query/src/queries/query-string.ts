import { TimeZone } from '#dates';
import { isWildcard } from '#notation';
import { MATCH_NONE } from '../compound/all-or-none';
import { withMinimumShouldMatch } from '../compound/minimum-should-match';
import type { DslObject } from '../dsl/dsl-object';
import { readQuery, readTieBreaker } from '../dsl/query-body';
import { readRewrite } from '../fields/rewrite';
import { creatingQuery } from '../query-error';
import type { QueryParser, QueryReader } from '../query-parser';
import { ClauseBuilder, type ClauseOptions } from '../syntax/clause-builder';
import { readClauseOptions, readQueryText } from '../syntax/clause-options';
import { QueryStringSyntax } from '../syntax/query-string-syntax';
import { escape } from '../syntax/query-string-tokens';
import { MULTI_MATCH_TYPES } from '../text/match-fields';
import { readAnalyzer, readFuzziness } from '../text/match-options';

export const queryString: QueryReader = (body, parser) =>
  readQuery(body, 'query_string', (options) => {
    const written = readQueryText(options);
    const text = options.boolean('escape') ? escape(written) : written;
    const defaultField = options.string('default_field');
    const clauseOptions = readOptions(options, parser, defaultField);
    const minimum = options.string('minimum_should_match');
    options.finish();
    if (text.trim() === '') return MATCH_NONE;
    const build = new ClauseBuilder(parser, clauseOptions);
    const syntax = new QueryStringSyntax(text, build, clauseOptions.text.operator ?? 'or');
    const query = creatingQuery(() =>
      syntax.parse(defaultField && !isWildcard(defaultField) ? defaultField : undefined),
    );
    return withMinimumShouldMatch(query ?? MATCH_NONE, minimum);
  });

function readOptions(
  options: DslObject,
  parser: QueryParser,
  defaultField: string | undefined,
): ClauseOptions {
  const fields = options.strings('fields');
  if (defaultField !== undefined && fields?.length) {
    throw options.error('takes [fields] or [default_field], not both', 'query_shard_exception');
  }
  const shared = readClauseOptions(options, parser, defaultField === undefined ? fields : [defaultField]);
  return {
    ...shared,
    text: {
      ...shared.text,
      lenient:
        options.boolean('lenient') ??
        (shared.text.lenient || parser.context.settings['index.query_string.lenient'] === 'true'),
      type: options.oneOf('type', MULTI_MATCH_TYPES) ?? 'best_fields',
      tieBreaker: readTieBreaker(options),
      slop: options.integer('phrase_slop', 0),
      closeGaps: options.boolean('enable_position_increments') === false,
    },
    fuzzy: { ...shared.fuzzy, rewrite: readRewrite(options, 'fuzzy_rewrite') },
    fuzziness: readFuzziness(options),
    quoteAnalyzer: readAnalyzer(options, parser, 'quote_analyzer'),
    allowLeadingWildcard: options.boolean('allow_leading_wildcard'),
    maxStates: options.integer('max_determinized_states', 0),
    rewrite: readRewrite(options, 'rewrite'),
    timeZone: readTimeZone(options),
  };
}

function readTimeZone(options: DslObject): string | undefined {
  const id = options.string('time_zone');
  // Checked here, since a lenient query would pass over a bad zone in silence.
  if (id !== undefined) TimeZone.of(id);
  return id;
}
