import type { SearchField } from '../fields/search-field';
import { fuzzyPattern, type Fuzziness } from '../patterns/fuzzy-pattern';
import type { Query } from '../query';
import type { FuzzyOptions } from './match-options';

/** The nearest terms to a word. They share one document frequency, so that a rare misspelling does not win. */
export function fuzzyWord(
  field: SearchField,
  word: string,
  fuzziness: Fuzziness,
  options: FuzzyOptions,
): Query {
  const { prefixLength, transpositions, maxExpansions, rewrite } = options;
  const pattern = fuzzyPattern(
    field.normalize(word),
    fuzziness([...word].length),
    prefixLength,
    transpositions,
  );
  return field.pattern('fuzzy', pattern, rewrite ?? { scoring: 'blended', size: maxExpansions });
}
