import { hash } from 'node:crypto';

/** A SHA-256 digest with one character for each byte. Node makes these in a third of the time of a Buffer. */
export type Hash = string;

// RFC 9162 starts leaves and inner nodes with different bytes, so that one cannot pass for the other.
const LEAF = 0x00;
const NODE = 0x01;
export const HASH_BYTES = 32;

const scratch = Buffer.alloc(16 * 1024);
const node = Buffer.alloc(1 + 2 * HASH_BYTES, NODE);

export const EMPTY_ROOT: Hash = hash('sha256', '', 'binary');

export function leafHash(leaf: Uint8Array): Hash {
  const input =
    leaf.length < scratch.length ? scratch.subarray(0, leaf.length + 1) : Buffer.alloc(leaf.length + 1);
  input[0] = LEAF;
  input.set(leaf, 1);
  return hash('sha256', input, 'binary');
}

export function nodeHash(left: Hash, right: Hash): Hash {
  node.write(left, 1, 'latin1');
  node.write(right, 1 + HASH_BYTES, 'latin1');
  return hash('sha256', node, 'binary');
}

export function toHex(digest: Hash): string {
  return Buffer.from(digest, 'latin1').toString('hex');
}

export function fromHex(hex: string): Hash {
  return Buffer.from(hex, 'hex').toString('latin1');
}

/** The root over leaf hashes, or over the roots of complete subtrees of one height. */
export function rootOf(hashes: readonly Hash[], from = 0, to = hashes.length): Hash {
  if (to - from <= 1) return to === from ? EMPTY_ROOT : hashes[from];
  const middle = from + leftSizeOf(to - from);
  return nodeHash(rootOf(hashes, from, middle), rootOf(hashes, middle, to));
}

/** The leaves in the left subtree of a tree of at least two: the largest power of two below its size. */
export function leftSizeOf(size: number): number {
  let left = 1;
  while (left * 2 < size) left *= 2;
  return left;
}
