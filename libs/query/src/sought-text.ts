import type { Query } from './query';

/** One place of a phrase, which any of its terms can fill. */
export interface PhraseSlot {
  /** From the start of the phrase. Stop words leave gaps. */
  position: number;
  terms: string[];
  /** Whether any term that starts with one of `terms` will do. */
  prefix?: boolean;
}

/** Something that a query looks for among the analysed terms of a field. */
export type SoughtText = { field: string; boost: number } & (
  | { kind: 'term'; term: string }
  | { kind: 'phrase'; slots: PhraseSlot[]; slop: number }
  | { kind: 'predicate'; description: string; test(term: string): boolean }
);

/** All that a highlighter should mark for a query, which leaves out `must_not` clauses. */
export function soughtBy(query: Query): SoughtText[] {
  return query.sought?.() ?? query.children?.flatMap(soughtBy) ?? [];
}
