import { encodeExpired } from '#events';
import type { LeafFile } from '#segments';

/** `seq_no`s that are read at a time. */
const WINDOW = 8192;

/** The lines that stand for a leaf file's events, in order. `end` is the shard's next `seq_no`. */
export async function* leafLinesOf(file: LeafFile, end: number): AsyncGenerator<{ line: Buffer }, undefined> {
  for (let from = 0; from < end; from += WINDOW) {
    for (const { seqNo, hash } of await file.leavesBetween(from, from + WINDOW)) {
      yield { line: Buffer.from(encodeExpired(seqNo, hash)) };
    }
  }
}
