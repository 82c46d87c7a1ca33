import type { SegmentMatches } from '#aggregations';
import { illegalArgument } from '#errors';
import { type Checkpoint, NO_ROWS } from '#query';
import { BuiltIn, type SegmentView, type TermDictionary } from '#segments';
import type { Slice } from '../request/search-request';
import { keepMatches } from './match-sets';
import type { ShardContext } from './shard-context';

/** Ids read at a time. */
const TERM_BATCH = 4096;

/** Each id's hash, by its ordinal. Every page of every slice needs them, and they go when the cache drops the ids. */
const idHashes = new WeakMap<TermDictionary, Int32Array>();

export type Slicer = (matches: SegmentMatches) => Promise<SegmentMatches>;

type NumberOfRow = (row: number) => number;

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
    const numberOf = await (column === undefined
      ? byId(segment, context.search.checkpoint)
      : byColumn(segment, column));
    return keepMatches(matches, (i) => scramble(numberOf(rows[i])) % parts === part);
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
async function byColumn(segment: SegmentView, name: string): Promise<NumberOfRow> {
  const column = await segment.numbers(name);
  if (!column) return () => 0;
  const { starts, values } = column;
  if (!starts) return (row) => values[row];
  return (row) => (starts[row] < starts[row + 1] ? values[starts[row]] : 0);
}

async function byId(segment: SegmentView, checkpoint: Checkpoint): Promise<NumberOfRow> {
  const ids = (await segment.terms(BuiltIn.id))!;
  const { starts, values } = (await segment.ordinals(BuiltIn.id))!;
  const hashes = idHashes.get(ids) ?? (await hashAll(ids, checkpoint));
  idHashes.set(ids, hashes);
  return (row) => hashes[values[starts ? starts[row] : row]];
}

async function hashAll(ids: TermDictionary, checkpoint: Checkpoint): Promise<Int32Array> {
  const hashes = new Int32Array(ids.size);
  for (let from = 0; from < ids.size; from += TERM_BATCH) {
    await checkpoint.pause();
    hashes.set((await ids.terms(from, from + TERM_BATCH)).map(fnv1a), from);
  }
  return hashes;
}

/** Not the hash of routing, on some bits of which all the ids of a shard agree. */
function fnv1a(text: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash;
}

/** Spreads values that share a factor, such as whole seconds, by Fibonacci hashing. */
function scramble(value: number): number {
  return Math.imul(value | 0, 0x9e3779b1) >>> 12;
}
