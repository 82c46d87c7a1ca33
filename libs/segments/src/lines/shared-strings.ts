import { hash } from 'node:crypto';
import type { ByteWriter } from '../bytes/byte-writer';

/*
 * An update leaves most of a document as it was, but its versions lie too far apart for a compressor to see that. So
 * a long string that an earlier row has is stored as `row,offset,length` between two marks: a range of that row's
 * line as it is stored. No JSON has the mark, since it is a control character.
 */

const MARK = 0x01;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
/** A shorter string saves too little to be worth a second block when its line is read. */
const MIN_SHARED_BYTES = 64;

/** A slot is 192 bits of the string's SHA-256, one more than its row, and its offset. */
const DIGEST_INTS = 6;
const SLOT_INTS = DIGEST_INTS + 2;
/** These take 32 MiB. With more strings than slots, some are forgotten and so stored again. */
const MAX_SLOTS = 2 ** 20;
const MAX_PROBES = 8;

/** Remembers where the long strings of a segment's lines first stood. */
export class StringSharer {
  private readonly slots: Int32Array;

  constructor(rowCount: number) {
    this.slots = new Int32Array(SLOT_INTS * Math.min(MAX_SLOTS, 2 ** Math.ceil(Math.log2(2 * rowCount + 1))));
  }

  /** Writes a row's line in its stored form. */
  write(line: Uint8Array, row: number, out: ByteWriter): void {
    const lineStart = out.length;
    let written = 0;
    for (let at = 0; at < line.length; at++) {
      if (line[at] !== QUOTE) continue;
      const start = at + 1;
      for (at = start; at < line.length && line[at] !== QUOTE; at++) if (line[at] === BACKSLASH) at++;
      if (at - start < MIN_SHARED_BYTES || at >= line.length) continue;
      const earlier = this.findOrNote(
        line.subarray(start, at),
        row,
        out.length - lineStart + start - written,
      );
      if (earlier === undefined) continue;
      out.appendRange(line, written, start);
      out.latin1(`\x01${earlier},${at - start}\x01`);
      written = at;
    }
    out.appendRange(line, written, line.length);
  }

  /** Gives the row and offset at which the string stands, or else notes that it stands at these. */
  private findOrNote(text: Uint8Array, row: number, offset: number): string | undefined {
    const { slots } = this;
    const digest = hash('sha256', text, 'buffer');
    const mask = slots.length - SLOT_INTS;
    let slot = digest.readInt32LE(4 * DIGEST_INTS) & mask;
    for (let probe = 1; probe < MAX_PROBES && slots[slot + DIGEST_INTS] !== 0; probe++) {
      let same = 0;
      while (same < DIGEST_INTS && slots[slot + same] === digest.readInt32LE(4 * same)) same++;
      if (same === DIGEST_INTS) return `${slots[slot + DIGEST_INTS] - 1},${slots[slot + DIGEST_INTS + 1]}`;
      slot = (slot + SLOT_INTS) & mask;
    }
    for (let i = 0; i < DIGEST_INTS; i++) slots[slot + i] = digest.readInt32LE(4 * i);
    slots[slot + DIGEST_INTS] = row + 1;
    slots[slot + DIGEST_INTS + 1] = offset;
    return undefined;
  }
}

export function refersToStrings(stored: Buffer): boolean {
  return stored.includes(MARK);
}

/** The line as it was logged. `storedLineOf` gives any row's line in its stored form. */
export async function restoreStrings(
  stored: Buffer,
  storedLineOf: (row: number) => Promise<Buffer>,
): Promise<Buffer> {
  const parts: Buffer[] = [];
  let from = 0;
  for (let open, close; (open = stored.indexOf(MARK, from)) >= 0; from = close + 1) {
    close = stored.indexOf(MARK, open + 1);
    if (close < 0) break;
    const [row, offset, length] = stored
      .toString('latin1', open + 1, close)
      .split(',')
      .map(Number);
    parts.push(stored.subarray(from, open), (await storedLineOf(row)).subarray(offset, offset + length));
  }
  return Buffer.concat([...parts, stored.subarray(from)]);
}
