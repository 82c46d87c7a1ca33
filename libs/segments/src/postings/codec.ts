import type { ByteReader } from '../bytes/byte-reader';
import type { ByteWriter } from '../bytes/byte-writer';
import { BLOCK_SIZE, packBlock, unpackBlock } from './bit-packing';
import type { PostingsList } from './postings-list';

/*
 * Rows are stored as gaps, in full blocks and then a tail of varints. A block starts with its span of rows. For
 * text it also has the highest frequency and the lowest norm in it, which bound its scores under any statistics.
 * Positions follow apart, as varint gaps within each row, so that only phrases read them.
 */

const scratch = new Int32Array(BLOCK_SIZE);

/** `norms` is given for text storage, which has frequencies. */
export function encodeRows(out: ByteWriter, list: PostingsList, norms?: Uint8Array): void {
  const rows = list.rows.values;
  const frequencies = list.frequencies.values;
  const count = list.rows.length;
  let previous = -1;
  let i = 0;
  for (; i + BLOCK_SIZE <= count; i += BLOCK_SIZE) {
    out.varint(rows[i + BLOCK_SIZE - 1] - previous);
    if (norms) encodeFrequencyBlock(out, list, i, norms);
    for (let j = 0; j < BLOCK_SIZE; j++) {
      scratch[j] = rows[i + j] - previous - 1;
      previous = rows[i + j];
    }
    packBlock(out, scratch);
  }
  for (; i < count; i++) {
    const gap = rows[i] - previous - 1;
    previous = rows[i];
    // Most frequencies are 1, which the gap's lowest bit says.
    out.varint(norms ? gap * 2 + (frequencies[i] === 1 ? 1 : 0) : gap);
    if (norms && frequencies[i] !== 1) out.varint(frequencies[i]);
  }
}

function encodeFrequencyBlock(out: ByteWriter, list: PostingsList, start: number, norms: Uint8Array): void {
  const rows = list.rows.values;
  const frequencies = list.frequencies.values;
  let maxFrequency = 0;
  let minNorm = 255;
  for (let j = 0; j < BLOCK_SIZE; j++) {
    scratch[j] = frequencies[start + j] - 1;
    maxFrequency = Math.max(maxFrequency, frequencies[start + j]);
    minNorm = Math.min(minNorm, norms[rows[start + j]]);
  }
  out.varint(maxFrequency);
  out.byte(minNorm);
  packBlock(out, scratch);
}

/** `frequencies` must be given exactly for text storage. */
export function decodeRows(
  input: ByteReader,
  count: number,
  rows: Int32Array,
  frequencies?: Int32Array,
): void {
  let row = -1;
  let i = 0;
  for (; i + BLOCK_SIZE <= count; i += BLOCK_SIZE) {
    input.varint();
    if (frequencies) {
      input.varint();
      input.at++;
      unpackBlock(input, frequencies, i);
      for (let j = i; j < i + BLOCK_SIZE; j++) frequencies[j]++;
    }
    unpackBlock(input, rows, i);
    for (let j = i; j < i + BLOCK_SIZE; j++) rows[j] = row += rows[j] + 1;
  }
  for (; i < count; i++) {
    const code = input.varint();
    rows[i] = row += (frequencies ? code >>> 1 : code) + 1;
    if (frequencies) frequencies[i] = code & 1 ? 1 : input.varint();
  }
}

export function decodePositions(
  input: ByteReader,
  count: number,
  frequencies: Int32Array,
  into: Int32Array,
): void {
  for (let i = 0, at = 0; i < count; i++) {
    for (let position = 0, end = at + frequencies[i]; at < end; at++) into[at] = position += input.varint();
  }
}

export function positionCount(frequencies: Int32Array, count: number): number {
  let total = 0;
  for (let i = 0; i < count; i++) total += frequencies[i];
  return total;
}
