import { MATCH_NONE } from '../compound/all-or-none';
import { readFieldQuery, readText } from '../dsl/query-body';
import { parseFuzziness } from '../patterns/fuzzy-pattern';
import type { QueryReader } from '../query-parser';
import { fuzzyWord } from '../text/fuzzy-word';
import { readFuzziness, readFuzzyOptions } from '../text/match-options';

export const fuzzy: QueryReader = (body, parser) =>
  readFieldQuery(body, 'fuzzy', 'value', (name, options) => {
    const word = readText(options, 'value', 'term');
    const fuzziness = readFuzziness(options) ?? parseFuzziness('AUTO');
    const fuzzyOptions = readFuzzyOptions(options, '');
    const field = parser.field(name);
    return field ? fuzzyWord(field, word, fuzziness, fuzzyOptions) : MATCH_NONE;
  });
