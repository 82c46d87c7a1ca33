import { type Alias, dataStreamOf, isPicked } from '#metadata';
import { isWildcard } from '#notation';
import type { FoundIndices } from '../indices/index-finder';

export interface AliasLookup {
  /** By the name of the index or data stream. A backing index stands for its data stream. */
  found: Map<string, Alias[]>;
  /** The names that were asked for outright and that none of them has, in order. */
  missing: string[];
}

/** The aliases of some indices. With `patterns`, only those that are picked, and only the owners of some. */
export function lookUpAliases({ metadata, indices }: FoundIndices, patterns?: string[]): AliasLookup {
  const found = new Map<string, Alias[]>();
  for (const index of indices) {
    const owner = dataStreamOf(metadata, index) ?? index;
    const aliases = [...owner.aliases.values()].filter(({ name }) => !patterns || isPicked(patterns, name));
    if (aliases.length > 0 || !patterns) found.set(owner.name, aliases);
  }
  const names = new Set([...found.values()].flat().map(({ name }) => name));
  return {
    found,
    missing: namedOutright(patterns ?? [])
      .filter((name) => !names.has(name))
      .sort(),
  };
}

/** Before the first wildcard, a leading `-` is part of a name. */
function namedOutright(patterns: string[]): string[] {
  const isPattern = (term: string) => term === '_all' || isWildcard(term);
  const firstPattern = patterns.findIndex(isPattern);
  const isExclusion = (term: string, at: number) =>
    firstPattern >= 0 && at >= firstPattern && term.startsWith('-');
  const names = patterns.filter((term, at) => {
    if (isPattern(term) || isExclusion(term, at)) return false;
    const laterExclusions = patterns.filter((other, later) => later > at && isExclusion(other, later));
    return isPicked(['*', ...laterExclusions], term);
  });
  return [...new Set(names)];
}
