import { hashKey, type SegmentMatches } from '#aggregations';
import { illegalArgument } from '#errors';
import { type Checkpoint, NO_ROWS } from '#query';
import { BuiltIn, type SegmentView, type TermDictionary } from '#segments';
import type { Slice } from '../request/search-request';
import { keepMatches } from './match-sets';
import type { ShardContext } from './shard-context';

/** Ids read at a time. */
const TERM_BATCH = 4096;

/** Each id's hash, by its ordinal. Every page of every slice needs them, and they go when the cache drops the ids. */
const idHashes = new WeakMap<TermDictionary, Uint32Array>();

export type Slicer = (matches: SegmentMatches) => Promise<SegmentMatches>;

type HashOfRow = (row: number) => number;

/**
 * As in OpenSearch, slices take whole shards, and split a shard only where there are more slices than shards. A
 * document is in the same slice in all its versions, so slices that are opened at different moments do not overlap.
 */
export function bindSlice(context: ShardContext, { id, max, field = BuiltIn.id }: Slice): Slicer {
  const column = field === BuiltIn.id ? undefined : columnOf(context, field);
  const { placeInIndex: place, shardsInIndex: shards } = context.subject;
  if (max < shards ? place % max !== id : id % shards !== place) {
    return async ({ segment, scores }) => ({ segment, rows: NO_ROWS, scores: scores?.subarray(0, 0) });
  }
  const parts = Math.ceil((max - place) / shards);
  if (parts <= 1) return async (matches) => matches;
  const part = Math.floor(id / shards);
  return async (matches) => {
    const { segment, rows } = matches;
    const hashOf = await (column === undefined
      ? byId(segment, context.search.checkpoint)
      : byColumn(segment, column));
    return keepMatches(matches, (i) => hashOf(rows[i]) % parts === part);
  };
}

function columnOf({ mapping }: ShardContext, name: string): string {
  const field = mapping.field(name);
  if (field?.storage !== 'number')
    throw illegalArgument(`a slice needs a number field, and [${name}] is not one`);
  field.requireAggregatable();
  return field.name;
}

/** A row goes by its lowest value, or by 0 if it has none. */
async function byColumn(segment: SegmentView, name: string): Promise<HashOfRow> {
  const column = await segment.numbers(name);
  if (!column) return () => 0;
  const { starts, values } = column;
  if (!starts) return (row) => hashKey(values[row]);
  return (row) => (starts[row] < starts[row + 1] ? hashKey(values[starts[row]]) : 0);
}

async function byId(segment: SegmentView, checkpoint: Checkpoint): Promise<HashOfRow> {
  const ids = (await segment.terms(BuiltIn.id))!;
  const { starts, values } = (await segment.ordinals(BuiltIn.id))!;
  const hashes = idHashes.get(ids) ?? (await hashAll(ids, checkpoint));
  idHashes.set(ids, hashes);
  return (row) => hashes[values[starts ? starts[row] : row]];
}

async function hashAll(ids: TermDictionary, checkpoint: Checkpoint): Promise<Uint32Array> {
  const hashes = new Uint32Array(ids.size);
  for (let from = 0; from < ids.size; from += TERM_BATCH) {
    await checkpoint.pause();
    hashes.set((await ids.terms(from, from + TERM_BATCH)).map(hashKey), from);
  }
  return hashes;
}
