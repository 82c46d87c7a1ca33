import { countEntries, type Selection } from './selection';

/** A document that sums up several others says how many in this field. */
const DOC_COUNT_FIELD = '_doc_count';

export function hasDocCounts({ slices }: Selection): boolean {
  return slices.some(({ segment }) => segment.range(DOC_COUNT_FIELD));
}

/** How many documents each owner has. */
export async function countDocuments({ ownerCount, slices }: Selection): Promise<number[]> {
  const counts = countEntries(slices, ownerCount);
  for (const { segment, rows, owners } of slices) {
    const column = await segment.numbers(DOC_COUNT_FIELD);
    if (!column) continue;
    const { starts, values } = column;
    for (let i = 0; i < rows.length; i++) {
      const at = starts ? starts[rows[i]] : rows[i];
      if (!starts || at < starts[rows[i] + 1]) counts[owners ? owners[i] : 0] += values[at] - 1;
    }
  }
  return Array.from(counts);
}
