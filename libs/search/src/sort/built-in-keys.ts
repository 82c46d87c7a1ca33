import { shortestFloat } from '#mapping';
import { seqNosOf } from '../shard/match-sets';
import { readNumber } from './exact-numbers';
import type { SortKey } from './sort-key';

/** A `_doc` value is the shard's ordinal times this, plus a `_seq_no`. A double holds that for 32,768 shards. */
const SEQ_NOS_PER_SHARD = 2 ** 38;

export const SCORE_KEY: SortKey = {
  kind: 'number',
  forSegment: ({ scores }) => ({
    values: scores!,
    residuals: undefined,
    rows: undefined,
    valueAt: (place) => scores![place],
    pointOf: (score) => ({ value: Number(score), residual: 0 }),
  }),
  read: (json) => Math.fround(Number(readNumber(json, 'the [search_after] value for [_score]'))),
  show: (score) => shortestFloat(Number(score)),
};

/** Sorts by index, shard and `_seq_no`. `shardOrdinal` is the shard's place among all that are searched. */
export function documentKey(shardOrdinal: number): SortKey {
  const base = shardOrdinal * SEQ_NOS_PER_SHARD;
  return {
    kind: 'number',
    async forSegment({ segment, rows }) {
      const values = await seqNosOf(segment);
      return {
        values,
        residuals: undefined,
        rows,
        valueAt: (place) => base + values[rows[place]],
        pointOf: (value) => ({ value: Number(value) - base, residual: 0 }),
      };
    },
    read: (json) => readNumber(json, 'the [search_after] value for [_doc]'),
    show: (value) => value,
  };
}

/** The `_seq_no` in a shard that a `_doc` value stands for. It is out of range if the value is of another shard. */
export function seqNoOfDocumentValue(value: number, shardOrdinal: number): number {
  return value - shardOrdinal * SEQ_NOS_PER_SHARD;
}
