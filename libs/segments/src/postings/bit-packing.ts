import type { ByteReader } from '../bytes/byte-reader';
import type { ByteWriter } from '../bytes/byte-writer';

export const BLOCK_SIZE = 128;

/** Above this width, a value and the bits left from the one before would not fit in 32. Such blocks are varints. */
const MAX_PACKED_BITS = 24;

/** Writes `BLOCK_SIZE` values, none negative, in as many bits each as the largest needs. */
export function packBlock(out: ByteWriter, values: Int32Array): void {
  let all = 0;
  for (let i = 0; i < BLOCK_SIZE; i++) all |= values[i];
  const bits = 32 - Math.clz32(all);
  out.byte(bits);
  if (bits > MAX_PACKED_BITS) return values.forEach((value) => out.varint(value));
  out.reserve((bits * BLOCK_SIZE) / 8);
  const { bytes } = out;
  let at = out.length;
  for (let i = 0, held = 0, heldBits = 0; i < BLOCK_SIZE; i++) {
    held |= values[i] << heldBits;
    for (heldBits += bits; heldBits >= 8; heldBits -= 8, held >>>= 8) bytes[at++] = held;
  }
  out.length = at;
}

export function unpackBlock(input: ByteReader, into: Int32Array, start: number): void {
  const { bytes } = input;
  const bits = bytes[input.at++];
  const end = start + BLOCK_SIZE;
  if (bits > MAX_PACKED_BITS) {
    for (let i = start; i < end; i++) into[i] = input.varint();
    return;
  }
  const mask = (1 << bits) - 1;
  let at = input.at;
  for (let i = start, held = 0, heldBits = 0; i < end; i++) {
    for (; heldBits < bits; heldBits += 8) held |= bytes[at++] << heldBits;
    into[i] = held & mask;
    held >>>= bits;
    heldBits -= bits;
  }
  input.at = at;
}
