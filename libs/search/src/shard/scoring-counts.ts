import type { SharedStatistics } from '#query';
import type { FieldStatistics } from '#segments';

/** What BM25 counts for one search, in one shard or in many. */
export interface ScoringCounts {
  fields: Map<string, FieldStatistics>;
  /** The rows that hold each term, by `termKey`. */
  terms: Map<string, number>;
}

export function noCounts(): ScoringCounts {
  return { fields: new Map(), terms: new Map() };
}

/** Leaves each count as it is, and notes it in `counts`. */
export function recordingInto(counts: ScoringCounts): SharedStatistics {
  return {
    field(field, local) {
      counts.fields.set(field, local);
      return local;
    },
    term(field, term, local) {
      counts.terms.set(termKey(field, term), local);
      return local;
    },
  };
}

/** Puts `counts` in the place of a shard's own. */
export function answeringFrom(counts: ScoringCounts): SharedStatistics {
  return {
    field: (field, local) => counts.fields.get(field) ?? local,
    term: (field, term, local) => counts.terms.get(termKey(field, term)) ?? local,
  };
}

export function sumCounts(ofShards: readonly ScoringCounts[]): ScoringCounts {
  const sums = noCounts();
  for (const { fields, terms } of ofShards) {
    for (const [key, count] of terms) sums.terms.set(key, (sums.terms.get(key) ?? 0) + count);
    for (const [field, { rowCount, tokenCount }] of fields) {
      const sum = sums.fields.get(field) ?? { rowCount: 0, tokenCount: 0 };
      sums.fields.set(field, { rowCount: sum.rowCount + rowCount, tokenCount: sum.tokenCount + tokenCount });
    }
  }
  return sums;
}

function termKey(field: string, term: string): string {
  return `${field.length}:${field}${term}`;
}
