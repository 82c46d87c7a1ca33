import { MATCH_NONE } from '../compound/all-or-none';
import type { DslObject } from '../dsl/dsl-object';
import { readFieldQuery, readText } from '../dsl/query-body';
import type { QueryParser, QueryReader } from '../query-parser';
import {
  readAnalyzer,
  readWordOptions,
  readZeroTerms,
  type MatchType,
  type TextOptions,
} from '../text/match-options';
import { matchText } from '../text/match-text';

export const match = matchReader('match', 'words', (options, parser) => {
  options.refuse('cutoff_frequency');
  return {
    ...readWordOptions(options, parser),
    lenient: options.boolean('lenient'),
    zeroTerms: readZeroTerms(options),
    synonymPhrases: options.boolean('auto_generate_synonyms_phrase_query'),
  };
});

export const matchBoolPrefix = matchReader('match_bool_prefix', 'words_prefix', readWordOptions);

export const matchPhrase = matchReader('match_phrase', 'phrase', readPhraseOptions);

export const matchPhrasePrefix = matchReader('match_phrase_prefix', 'phrase_prefix', (options, parser) => ({
  ...readPhraseOptions(options, parser),
  maxExpansions: options.integer('max_expansions', 0),
}));

function readPhraseOptions(options: DslObject, parser: QueryParser): TextOptions {
  return {
    analyzer: readAnalyzer(options, parser),
    slop: options.integer('slop', 0),
    zeroTerms: readZeroTerms(options),
  };
}

function matchReader(
  kind: string,
  type: MatchType,
  readOptions: (options: DslObject, parser: QueryParser) => TextOptions,
): QueryReader {
  return (body, parser) =>
    readFieldQuery(body, kind, 'query', (name, options) => {
      const text = readText(options, 'query');
      const textOptions = readOptions(options, parser);
      const field = parser.field(name);
      return (field && matchText(field, type, text, textOptions)) ?? MATCH_NONE;
    });
}
