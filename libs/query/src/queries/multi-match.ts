import { MATCH_NONE } from '../compound/all-or-none';
import { readQuery, readText, readTieBreaker } from '../dsl/query-body';
import { coversAllFields, fieldPatterns, resolveFields } from '../fields/field-list';
import type { QueryReader } from '../query-parser';
import { matchFields, MULTI_MATCH_TYPES } from '../text/match-fields';
import { readWordOptions, readZeroTerms } from '../text/match-options';

const TYPES_WITHOUT_FUZZINESS = ['cross_fields', 'phrase', 'phrase_prefix'];

export const multiMatch: QueryReader = (body, parser) =>
  readQuery(body, 'multi_match', (options) => {
    options.refuse('cutoff_frequency');
    const text = readText(options, 'query');
    const type = options.oneOf('type', MULTI_MATCH_TYPES) ?? 'best_fields';
    const words = readWordOptions(options, parser);
    const slop = options.integer('slop', 0);
    if (words.fuzziness && TYPES_WITHOUT_FUZZINESS.includes(type)) {
      throw options.error(`of type [${type}] cannot have [fuzziness]`);
    }
    if (slop && type === 'bool_prefix') throw options.error(`of type [${type}] cannot have [slop]`);
    const patterns = fieldPatterns(options.strings('fields'), parser);
    const query = matchFields(resolveFields(patterns, parser), text, {
      ...words,
      type,
      slop,
      maxExpansions: words.fuzzy?.maxExpansions,
      tieBreaker: readTieBreaker(options),
      lenient: options.boolean('lenient') ?? coversAllFields(patterns),
      zeroTerms: readZeroTerms(options),
      synonymPhrases: options.boolean('auto_generate_synonyms_phrase_query'),
    });
    return query ?? MATCH_NONE;
  });
