import { hash } from 'node:crypto';

/** A SHA-256 digest with one character for each byte. Node makes these in a third of the time of a Buffer. */
export type Hash = string;

// RFC 9162 starts leaves and inner nodes with different bytes, so that one cannot pass for the other.
const LEAF = 0x00;
const NODE = 0x01;
const HASH_BYTES = 32;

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
