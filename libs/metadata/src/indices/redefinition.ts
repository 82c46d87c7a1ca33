import type { IndexDefinition } from '#events';
import { stringifyJson } from '#json';
import { type Redefinition, referenceTo } from '../events/index-events';
import type { IndexMetadata } from '../state/index-metadata';

type Parts = Partial<Omit<IndexDefinition, 'version'>>;

/** The next version of an index's definition, with these parts replaced. */
export function redefine(index: IndexMetadata, parts: Parts): Redefinition {
  return { ...referenceTo(index), version: index.definition.version + 1, ...parts };
}

/** The next version of each index whose definition these parts change. */
export function redefineEach(
  indices: readonly IndexMetadata[],
  partsOf: (index: IndexMetadata) => Parts,
): Redefinition[] {
  return indices.flatMap((index) => {
    const parts = partsOf(index);
    const isSame = stringifyJson({ ...index.definition, ...parts }) === stringifyJson(index.definition);
    return isSame ? [] : [redefine(index, parts)];
  });
}
