import { allocateInts } from './allocation';

/** Integers in the largest array that is kept: those of a full write buffer's words, with room to spare. */
const MAX_KEPT_INTS = 4 * 1024 * 1024;
const NONE = new Int32Array(0);

/** Keeps one array from job to job. A fresh one of many megabytes costs a page fault for each 4 KB, and a collection. */
export class SpareInts {
  private spare: Int32Array = NONE;

  /** An array of at least this length, with any content. */
  take(length: number): Int32Array {
    const { spare } = this;
    if (spare.length < length) return allocateInts(length + (length >>> 3));
    this.spare = NONE;
    return spare;
  }

  giveBack(ints: Int32Array): void {
    if (ints.length > this.spare.length && ints.length <= MAX_KEPT_INTS) this.spare = ints;
  }
}
