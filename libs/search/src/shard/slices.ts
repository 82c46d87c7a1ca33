import type { SegmentMatches } from '#aggregations';
import { illegalArgument } from '#errors';
import { NO_ROWS } from '#query';
import { BuiltIn } from '#segments';
import type { Slice } from '../request/search-request';
import { keepMatches } from './match-sets';
import type { ShardContext } from './shard-context';

export type Slicer = (matches: SegmentMatches) => Promise<SegmentMatches>;

/** As in OpenSearch, slices take whole shards, and split a shard only where there are more slices than shards. */
export function bindSlice(context: ShardContext, { id, max, field }: Slice): Slicer {
  const name = columnOf(context, field);
  const { placeInIndex: place, shardsInIndex: shards } = context.subject;
  if (max < shards ? place % max !== id : id % shards !== place) {
    return async ({ segment, scores }) => ({ segment, rows: NO_ROWS, scores: scores?.subarray(0, 0) });
  }
  const parts = Math.ceil((max - place) / shards);
  if (parts <= 1) return async (matches) => matches;
  const part = Math.floor(id / shards);
  return async (matches) => {
    const { segment, rows } = matches;
    const column = await segment.numbers(name);
    const numberOf = (row: number): number => {
      if (!column?.starts) return column?.values[row] ?? 0;
      return column.starts[row] < column.starts[row + 1] ? column.values[column.starts[row]] : 0;
    };
    return keepMatches(matches, (i) => scramble(numberOf(rows[i])) % parts === part);
  };
}

function columnOf({ mapping }: ShardContext, name = '_id'): string {
  // The order of writing parts documents as evenly as their ids do, and needs no term read.
  if (name === '_id') return BuiltIn.seqNo;
  const field = mapping.field(name);
  if (field?.storage !== 'number')
    throw illegalArgument(`a slice needs a number field, and [${name}] is not one`);
  field.requireAggregatable();
  return field.name;
}

/** Spreads values that share a factor, such as whole seconds, by Fibonacci hashing. */
function scramble(value: number): number {
  return Math.imul(value | 0, 0x9e3779b1) >>> 12;
}
