import { decodeRecord, isDocumentEvent, type LogBatch } from '#events';
import { headOfEvent } from './head';
import type { Entry } from './progress';
import type { ShardState } from './shard-state';

/** Applies a batch that another writer, or this one before a restart, appended. Gives its number of events. */
export async function replay(state: ShardState, batch: LogBatch): Promise<number> {
  const records = batch.payload.toString().slice(0, -1).split('\n').map(decodeRecord);
  const ids = records.filter(isDocumentEvent).map((event) => event.id);
  const heads = await state.read((contents) => contents.heads(ids));
  const entries = records.map((record): Entry => {
    if (!isDocumentEvent(record)) return { record };
    const supersedes = heads.get(record.id);
    heads.set(record.id, headOfEvent(record));
    return { record, supersedes };
  });
  state.apply(batch, entries, await state.indexAhead(batch.payload, entries));
  return ids.length;
}
