import { matchesWildcard } from '#notation';
import { BUILT_IN_FIELDS } from '../fields/built-in-fields';
import type { Mapping } from '../mapping';

/** The names that fit any of the patterns. Unlike in a query, `*` takes in the built-in fields too. */
export function listedFields(mapping: Mapping, patterns: string[]): string[] {
  const names = [...mapping.fieldsMatching('*'), ...BUILT_IN_FIELDS.keys()];
  return names.filter((name) => patterns.some((pattern) => matchesWildcard(pattern, name)));
}
