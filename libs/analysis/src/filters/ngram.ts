import type { Definition } from '../definition';
import { forEachGram, type GramSizes } from '../grams';
import type { TokenFilter } from '../parts';
import { expanding } from './term-filters';

/** Every gram keeps the position and offsets of its word. */
export function ngramFilter(definition: Definition, sizes: GramSizes): TokenFilter {
  const keepsOriginal = definition.flag('preserve_original', false);
  if (sizes.edgeOnly) definition.choice('side', ['front']);
  const filter = expanding((term) => {
    const grams: string[] = [];
    forEachGram(term, sizes, (start, end) => grams.push(term.slice(start, end)));
    if (keepsOriginal && !grams.includes(term)) grams.push(term);
    return grams;
  });
  return { ...filter, inSynonymRules: 'refuse' };
}
