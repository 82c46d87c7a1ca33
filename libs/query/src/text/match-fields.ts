import type { Analyzer } from '#analysis';
import { MATCH_NONE } from '../compound/all-or-none';
import { boosted } from '../compound/boost-query';
import { bestOf } from '../compound/dis-max-query';
import type { BoostedField } from '../fields/field-list';
import type { Query } from '../query';
import type { MatchType, TextOptions } from './match-options';
import { analyzerFor, matchText } from './match-text';
import { BlendedTarget } from './text-target';

const MATCH_TYPES = {
  best_fields: 'words',
  most_fields: 'words',
  cross_fields: 'words',
  phrase: 'phrase',
  phrase_prefix: 'phrase_prefix',
  bool_prefix: 'words_prefix',
} as const satisfies Record<string, MatchType>;

export type MultiMatchType = keyof typeof MATCH_TYPES;
export const MULTI_MATCH_TYPES = Object.keys(MATCH_TYPES) as MultiMatchType[];

export interface MultiMatchOptions extends TextOptions {
  type: MultiMatchType;
  tieBreaker?: number;
}

/** What the fields other than the best count for: all for the types that sum, and else nothing. */
export function tieBreakerOf({ type, tieBreaker }: MultiMatchOptions): number {
  return tieBreaker ?? (type === 'most_fields' || type === 'bool_prefix' ? 1 : 0);
}

/** Looks for a text in several fields. It gives no query if the text has no terms and there is no `zeroTerms`. */
export function matchFields(
  fields: BoostedField[],
  text: string,
  options: MultiMatchOptions,
): Query | undefined {
  if (fields.length === 0) return MATCH_NONE;
  const tieBreaker = tieBreakerOf(options);
  const type = MATCH_TYPES[options.type];
  const groups =
    options.type === 'cross_fields' ? groupByAnalyzer(fields, options) : fields.map((field) => [field]);
  const queries = groups.flatMap((group) => {
    const [{ field, boost }] = group;
    if (group.length > 1)
      return matchText(field, type, text, options, new BlendedTarget(group, options, tieBreaker)) ?? [];
    const query = matchText(field, type, text, options);
    return query ? boosted(query, boost) : [];
  });
  return queries.length === 0 ? undefined : bestOf(queries, tieBreaker);
}

function groupByAnalyzer(fields: BoostedField[], options: TextOptions): BoostedField[][] {
  const groups = new Map<Analyzer | undefined, BoostedField[]>();
  for (const entry of fields) {
    const analyzer = analyzerFor(entry.field, 'words', options);
    groups.set(analyzer, [...(groups.get(analyzer) ?? []), entry]);
  }
  return [...groups.values()];
}
