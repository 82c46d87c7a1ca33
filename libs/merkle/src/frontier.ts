import { EMPTY_ROOT, type Hash, leafHash, nodeHash, toHex } from './hashes';

/** A frontier as plain data, with its hashes in hexadecimal. */
export interface FrontierState {
  size: number;
  peaks: string[];
}

/** The roots of a Merkle tree's complete subtrees, largest first: all that it takes to go on appending. */
export class Frontier {
  size: number;
  private readonly peaks: Hash[];

  constructor({ size, peaks }: FrontierState = { size: 0, peaks: [] }) {
    this.size = size;
    this.peaks = peaks.map((peak) => Buffer.from(peak, 'hex').toString('latin1'));
  }

  append(leaf: Uint8Array): void {
    let peak = leafHash(leaf);
    for (let size = this.size++; size % 2 === 1; size = Math.floor(size / 2))
      peak = nodeHash(this.peaks.pop()!, peak);
    this.peaks.push(peak);
  }

  root(): Hash {
    return this.size === 0 ? EMPTY_ROOT : this.peaks.reduceRight((right, left) => nodeHash(left, right));
  }

  state(): FrontierState {
    return { size: this.size, peaks: this.peaks.map(toHex) };
  }
}
