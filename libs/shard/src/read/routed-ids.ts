import { BuiltIn, compareTerms, type ShardView } from '#segments';

/** An id has at most 512 bytes, so a page fits one message. */
const PAGE_IDS = 5000;

/**
 * A page of the shard's ids after one, in order, or none if it has never seen custom routing. Only then can an id
 * be in another shard of the index too. `view` is of the history.
 */
export async function routedIds({ segments }: ShardView, after = ''): Promise<string[]> {
  if (!segments.some((segment) => segment.fieldNames().includes(BuiltIn.routing))) return [];
  const ids = new Set<string>();
  for (const segment of segments) {
    const dictionary = (await segment.terms(BuiltIn.id))!;
    const first = await dictionary.ceiling(`${after}\0`);
    for (const id of await dictionary.terms(first, first + PAGE_IDS)) ids.add(id);
  }
  return [...ids].sort(compareTerms).slice(0, PAGE_IDS);
}
