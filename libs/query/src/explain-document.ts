import type { DocumentEvent } from '#events';
import type { Explanation, Query, ShardSearch } from './query';
import { idsQuery } from './terms/term-set-query';

export interface ExplainedDocument {
  event: DocumentEvent;
  /** Absent if the document does not match. */
  explanation?: Explanation;
}

/** Explains the score of an id's last visible version. Gives `undefined` if it has none. */
export async function explainDocument(
  query: Query,
  id: string,
  search: ShardSearch,
): Promise<ExplainedDocument | undefined> {
  const byId = await idsQuery([id]).weight(search);
  const weight = await query.weight(search);
  let last: ExplainedDocument | undefined;
  for (const segment of search.view.segments) {
    const row = (await byId.matches(segment, { scores: false })).rows.at(-1);
    if (row === undefined) continue;
    const event = await segment.event(row);
    if (!last || event.seq_no > last.event.seq_no)
      last = { event, explanation: await weight.explain(segment, row) };
  }
  return last;
}
