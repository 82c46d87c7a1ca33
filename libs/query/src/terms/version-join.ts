import { BuiltIn, type SegmentView, type TermDictionary } from '#segments';
import type { Query, ShardSearch } from '../query';
import { intersectRows, NO_ROWS, subtractRows, unionRows } from '../rows/row-sets';
import { TERMS_PER_BATCH } from './term-pattern';
import { idsQuery } from './term-set-query';

/** Ids held in the heap before they are turned into rows: some tens of megabytes. */
const MAX_HELD_IDS = 250_000;

/** With fewer wanted ids than this in a batch, reading them one by one is cheaper than reading the batch. */
const MIN_IDS_FOR_BATCH_READ = 64;

/** For each segment of a view, the visible roots of which some version so far matches a query. */
export async function everMatching(query: Query, search: ShardSearch): Promise<Map<SegmentView, Int32Array>> {
  const { view, checkpoint } = search;
  const roots = new Map<SegmentView, Int32Array>();
  const ids = new Set<string>();
  const addRoots = (segment: SegmentView, rows: Int32Array) =>
    roots.set(segment, unionRows(roots.get(segment) ?? NO_ROWS, rows));
  const findHeldIds = async () => {
    const byId = await idsQuery([...ids]).weight(search);
    ids.clear();
    for (const segment of view.segments) {
      addRoots(segment, (await byId.matches(segment, { scores: false })).rows);
    }
  };
  const twins = await byIdDictionary(view.segments);
  const history = await view.history();
  const weight = await query.weight({ view: history, checkpoint });
  for (const segment of history.segments) {
    let { rows } = await weight.matches(segment, { scores: false });
    // A version that is still current needs no join by id.
    const twin = rows.length > 0 ? twins.get(await segment.terms(BuiltIn.id)) : undefined;
    if (twin) {
      const current = intersectRows(rows, await twin.roots());
      addRoots(twin, current);
      rows = subtractRows(rows, current);
    }
    for await (const batch of idsOfRows(segment, rows)) {
      for (const id of batch) ids.add(id);
      await (ids.size >= MAX_HELD_IDS ? findHeldIds() : checkpoint.pause());
    }
  }
  await findHeldIds();
  return roots;
}

/** Two views of one segment have the same dictionary, for as long as it is cached. */
async function byIdDictionary(
  segments: readonly SegmentView[],
): Promise<Map<TermDictionary | undefined, SegmentView>> {
  const found = new Map<TermDictionary | undefined, SegmentView>();
  for (const segment of segments) {
    const dictionary = await segment.terms(BuiltIn.id);
    if (dictionary) found.set(dictionary, segment);
  }
  return found;
}

/** In batches. Only roots have an id, so a nested row among `rows` adds nothing. */
async function* idsOfRows(segment: SegmentView, rows: Int32Array): AsyncGenerator<string[]> {
  const dictionary = rows.length > 0 && (await segment.terms(BuiltIn.id));
  const column = dictionary && (await segment.ordinals(BuiltIn.id));
  if (!dictionary || !column) return;
  const { starts, values } = column;
  const roots = starts ? rows.filter((row) => starts[row + 1] > starts[row]) : rows;
  const ordinals = roots.map((row) => values[starts ? starts[row] : row]).sort();
  for (let from = 0, to = 0; from < ordinals.length; from = to) {
    const first = ordinals[from];
    while (to < ordinals.length && ordinals[to] < first + TERMS_PER_BATCH) to++;
    const wanted = [...new Set(ordinals.subarray(from, to))];
    if (wanted.length < MIN_IDS_FOR_BATCH_READ) {
      yield await Promise.all(wanted.map((ordinal) => dictionary.term(ordinal)));
    } else {
      const terms = await dictionary.terms(first, ordinals[to - 1] + 1);
      yield wanted.map((ordinal) => terms[ordinal - first]);
    }
  }
}
