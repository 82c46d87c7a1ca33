import type { Similarity } from '#mapping';
import type { FieldStatistics } from '#segments';
import type { ShardSearch } from '../query';

/** What searching needs to know of a field that has a dictionary of terms. */
export interface TermField {
  name: string;
  storage: 'text' | 'keyword';
  similarity: Similarity;
  /** Whether the field's length counts in a score. */
  norms: boolean;
  /** Whether repeats of a term count in a score. */
  frequencies: boolean;
}

/** Over the visible rows of a whole shard. */
export async function fieldStatistics(
  { view, statistics }: ShardSearch,
  field: string,
): Promise<FieldStatistics> {
  const total = { rowCount: 0, tokenCount: 0 };
  for (const segment of view.segments) {
    const { rowCount, tokenCount } = await segment.statistics(field);
    total.rowCount += rowCount;
    total.tokenCount += tokenCount;
  }
  return statistics?.field(field, total) ?? total;
}
