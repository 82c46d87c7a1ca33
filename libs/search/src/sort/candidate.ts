import type { Long } from '#json';
import { compareTerms } from '#segments';
import type { SortClause } from '../request/sort-clauses';

/** A number, a term, or null where a document has no term. It means the same in every segment and shard. */
export type SortValue = Long | string | null;

/** A match that may become a hit: all that ranking it among others takes. */
export interface Candidate {
  seqNo: number;
  score?: number;
  /** One for each clause of the sort. */
  values: SortValue[];
  /** Its value of the field that the hits are collapsed on. */
  group?: SortValue;
  /** For each step of `rescore`, whether it was in the window. */
  rescored?: boolean[];
}

/** The place in the order of a search after which a page begins. */
export interface Position {
  values: SortValue[];
  /** The hit that had these values. Without it, every hit that has them is passed over. */
  hit?: { shardOrdinal: number; seqNo: number };
}

/** Orders candidates by their values alone. */
export function compareValues(sort: readonly SortClause[], a: Candidate, b: Candidate): number {
  for (let i = 0; i < sort.length; i++) {
    const left = a.values[i];
    const right = b.values[i];
    if (left === right) continue;
    if (left === null || right === null) return (left === null) === Boolean(sort[i].missingFirst) ? -1 : 1;
    const order = compareSortValues(left, right);
    if (order !== 0) return sort[i].descending ? -order : order;
  }
  return 0;
}

/** Orders the candidates of one shard. */
export function compareCandidates(sort: readonly SortClause[], a: Candidate, b: Candidate): number {
  return compareValues(sort, a, b) || a.seqNo - b.seqNo;
}

function compareSortValues(a: Long | string, b: Long | string): number {
  if (typeof a === 'string' && typeof b === 'string') return compareTerms(a, b);
  return a < b ? -1 : a > b ? 1 : 0;
}
