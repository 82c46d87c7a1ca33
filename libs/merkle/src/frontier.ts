import { EMPTY_ROOT, fromHex, type Hash, leafHash, leftSizeOf, nodeHash, toHex } from './hashes';
import type { Subtree } from './proofs';

/** The leaves of a block: the complete subtree whose hash is worth keeping. A proof rehashes a few blocks. */
export const BLOCK_LEAVES = 256;

/** A frontier as plain data, with its hashes in hexadecimal. */
export interface FrontierState {
  size: number;
  peaks: string[];
}

/** The roots of a Merkle tree's complete subtrees, largest first: all that it takes to go on appending. */
export class Frontier {
  size: number;
  private readonly peaks: Hash[];

  /** `onBlock` is given the hash of each block that an append completes. */
  constructor(
    { size, peaks }: FrontierState = { size: 0, peaks: [] },
    private readonly onBlock?: (hash: Hash) => void,
  ) {
    this.size = size;
    this.peaks = peaks.map(fromHex);
  }

  append(leaf: Uint8Array): void {
    this.appendHash(leafHash(leaf));
  }

  appendHash(leaf: Hash): void {
    let peak = leaf;
    for (let size = this.size++, leaves = 2; size % 2 === 1; size = Math.floor(size / 2), leaves *= 2) {
      peak = nodeHash(this.peaks.pop()!, peak);
      if (leaves === BLOCK_LEAVES) this.onBlock?.(peak);
    }
    this.peaks.push(peak);
  }

  root(): Hash {
    return this.size === 0 ? EMPTY_ROOT : this.peaks.reduceRight((right, left) => nodeHash(left, right));
  }

  /** The hash of a subtree, if it is one of the peaks. */
  peak({ from, to }: Subtree): Hash | undefined {
    let start = 0;
    for (const peak of this.peaks) {
      const end = start + leftSizeOf(this.size - start + 1);
      if (start >= from) return start === from && end === to ? peak : undefined;
      start = end;
    }
    return undefined;
  }

  state(): FrontierState {
    return { size: this.size, peaks: this.peaks.map(toHex) };
  }
}
