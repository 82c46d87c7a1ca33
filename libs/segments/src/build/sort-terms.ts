import type { TermTable } from '../terms/term-table';

/** A bucket for each byte, after one for the terms that have ended. */
const BUCKETS = 257;
/** Fewer terms than this are sorted by insertion, which needs no pass over the buckets. */
const MIN_RADIX_TERMS = 24;

const counts = new Int32Array(BUCKETS + 1);

/** The numbers of a table's terms in the order of their bytes. It is a radix sort, from the first byte on. */
export function sortTerms({ size, spellings, offsets }: TermTable): Int32Array {
  const order = new Int32Array(size);
  for (let i = 0; i < size; i++) order[i] = i;
  const spare = new Int32Array(size);
  // Each stretch that is still to be sorted: its start, its end, and the bytes on which its terms agree.
  const pending = [0, size, 0];
  while (pending.length > 0) {
    const depth = pending.pop()!;
    const to = pending.pop()!;
    const from = pending.pop()!;
    if (to - from < MIN_RADIX_TERMS) {
      sortByInsertion(order, from, to, depth, spellings.bytes, offsets.values);
      continue;
    }
    distribute(order, spare, from, to, depth, spellings.bytes, offsets.values);
    for (let bucket = 1; bucket < BUCKETS; bucket++) {
      if (counts[bucket] - counts[bucket - 1] > 1)
        pending.push(counts[bucket - 1], counts[bucket], depth + 1);
    }
  }
  return order;
}

/** Orders a stretch by one byte, and leaves each bucket's end in `counts`. */
function distribute(
  order: Int32Array,
  spare: Int32Array,
  from: number,
  to: number,
  depth: number,
  bytes: Uint8Array,
  offsets: Int32Array,
): void {
  counts.fill(0);
  counts[0] = from;
  for (let i = from; i < to; i++) counts[bucketOf((spare[i] = order[i]), depth, bytes, offsets) + 1]++;
  for (let bucket = 0; bucket < BUCKETS; bucket++) counts[bucket + 1] += counts[bucket];
  for (let i = from; i < to; i++) order[counts[bucketOf(spare[i], depth, bytes, offsets)]++] = spare[i];
}

function bucketOf(term: number, depth: number, bytes: Uint8Array, offsets: Int32Array): number {
  const at = offsets[term] + depth;
  return at < offsets[term + 1] ? bytes[at] + 1 : 0;
}

function sortByInsertion(
  order: Int32Array,
  from: number,
  to: number,
  depth: number,
  bytes: Uint8Array,
  offsets: Int32Array,
): void {
  for (let i = from + 1; i < to; i++) {
    const term = order[i];
    let place = i;
    for (; place > from && precedes(term, order[place - 1], depth, bytes, offsets); place--)
      order[place] = order[place - 1];
    order[place] = term;
  }
}

/** The terms are distinct, so they differ at the latest where one ends. */
function precedes(a: number, b: number, depth: number, bytes: Uint8Array, offsets: Int32Array): boolean {
  for (; ; depth++) {
    const difference = bucketOf(a, depth, bytes, offsets) - bucketOf(b, depth, bytes, offsets);
    if (difference !== 0) return difference < 0;
  }
}
