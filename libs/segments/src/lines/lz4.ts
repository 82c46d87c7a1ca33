import type { ByteWriter } from '../bytes/byte-writer';

/*
 * LZ4's block format, after the content's length in four bytes. A sequence is a token with two lengths, literal bytes,
 * and the distance back to a match. The native library is not used: it frees each result only after a collection and a
 * turn of the event loop, which held well over 100 MB during a load, and it hashes a primer anew for each block.
 */

const SIZE_BYTES = 4;
const MIN_MATCH = 4;
const MAX_DISTANCE = 0xffff;
/** The format wants the last match to start this far from the end, and to stop `LAST_LITERALS` from it. */
const LAST_MATCH_MARGIN = 12;
const LAST_LITERALS = 5;
/** A length of this much in a token goes on in further bytes. */
const LONG = 15;
const HASH_BITS = 13;
/** Copies go by words, and may so run this far past their end. */
const SLACK_BYTES = 16;

/** By hash, the last place in the window that had it. */
const places = new Int32Array(2 ** HASH_BITS);

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Of five bytes, which finds fewer and longer matches in text than four would. */
function hashAt(view: DataView, at: number): number {
  const mixed = Math.imul(view.getInt32(at, true), 0x9e3779b1) + Math.imul(view.getUint8(at + 4), 0x85ebca6b);
  return mixed >>> (32 - HASH_BITS);
}

/** Compresses blocks that may each refer to one primer. */
export class Lz4Compressor {
  /** The primer, and then the block. */
  private window: Buffer;
  private readonly start: number;
  private readonly primedPlaces?: Int32Array = undefined;

  constructor(primer: Buffer = Buffer.alloc(0)) {
    this.window = primer;
    this.start = primer.length;
    if (primer.length === 0) return;
    const view = viewOf(primer);
    this.primedPlaces = new Int32Array(places.length);
    for (let at = 0; at + MIN_MATCH < primer.length; at++) this.primedPlaces[hashAt(view, at)] = at;
  }

  compress(block: Buffer, out: ByteWriter): void {
    const end = this.start + block.length;
    if (this.window.length < end + SLACK_BYTES)
      this.window = Buffer.concat(
        [this.window.subarray(0, this.start)],
        end + (block.length >>> 2) + SLACK_BYTES,
      );
    this.window.set(block, this.start);
    if (this.primedPlaces) places.set(this.primedPlaces);
    else places.fill(0);
    out.reserve(SIZE_BYTES + block.length + Math.ceil(block.length / 255) + 2 * SLACK_BYTES);
    const at = out.bytes.writeUInt32LE(block.length, out.length);
    out.length = writeSequences(viewOf(this.window), this.start, end, viewOf(out.bytes), at);
  }
}

function writeSequences(window: DataView, start: number, end: number, out: DataView, to: number): number {
  const lastMatchEnd = end - LAST_LITERALS;
  let literals = start;
  // After each 32 misses it takes longer steps, so bytes that do not compress are soon passed.
  for (let at = start, misses = 32; at < end - LAST_MATCH_MARGIN;) {
    const hash = hashAt(window, at);
    const distance = at - places[hash];
    places[hash] = at;
    if (
      window.getInt32(at - distance, true) !== window.getInt32(at, true) ||
      (distance - 1) >>> 0 >= MAX_DISTANCE
    ) {
      at += misses++ >>> 5;
      continue;
    }
    let stop = at + MIN_MATCH;
    let differing = 0;
    while (
      stop < lastMatchEnd &&
      (differing = window.getInt32(stop, true) ^ window.getInt32(stop - distance, true)) === 0
    )
      stop += 4;
    if (differing !== 0) stop += (31 - Math.clz32(differing & -differing)) >>> 3;
    if (stop > lastMatchEnd) stop = lastMatchEnd;
    while (at > literals && at > distance && window.getUint8(at - 1) === window.getUint8(at - distance - 1))
      at--;
    const matchCode = stop - at - MIN_MATCH;
    to = writeLiterals(window, literals, at, matchCode < LONG ? matchCode : LONG, out, to);
    out.setUint16(to, distance, true);
    to = matchCode < LONG ? to + 2 : writeLength(matchCode - LONG, out, to + 2);
    literals = at = stop;
    misses = 32;
  }
  return writeLiterals(window, literals, end, 0, out, to);
}

function writeLiterals(
  window: DataView,
  from: number,
  end: number,
  matchCode: number,
  out: DataView,
  to: number,
): number {
  const count = end - from;
  out.setUint8(to++, ((count < LONG ? count : LONG) << 4) | matchCode);
  if (count >= LONG) to = writeLength(count - LONG, out, to);
  copyWords(window, from, out, to, count);
  return to + count;
}

function writeLength(rest: number, out: DataView, to: number): number {
  for (; rest >= 255; rest -= 255) out.setUint8(to++, 255);
  out.setUint8(to, rest);
  return to + 1;
}

/** Most copies take one round, so the processor can predict the loop. */
function copyWords(source: DataView, from: number, target: DataView, to: number, count: number): void {
  let done = 0;
  do {
    target.setInt32(to + done, source.getInt32(from + done, true), true);
    target.setInt32(to + done + 4, source.getInt32(from + done + 4, true), true);
    target.setInt32(to + done + 8, source.getInt32(from + done + 8, true), true);
    target.setInt32(to + done + 12, source.getInt32(from + done + 12, true), true);
  } while ((done += SLACK_BYTES) < count);
}

/** Room for the primer, the content and the stored bytes of all but a block with a huge document. */
const scratch = Buffer.alloc(128 * 1024);
const scratchView = viewOf(scratch);

/** `stored` must have passed its checksum. */
export function decompressLz4(stored: Buffer, primer?: Buffer): Buffer {
  const start = primer?.length ?? 0;
  const end = start + stored.readUInt32LE(0);
  const from = end + SLACK_BYTES;
  const room = from + stored.length + SLACK_BYTES;
  const window = room <= scratch.length ? scratch : Buffer.alloc(room);
  if (primer) window.set(primer);
  window.set(stored, from);
  readSequences(
    window === scratch ? scratchView : viewOf(window),
    from + SIZE_BYTES,
    from + stored.length,
    start,
  );
  const content = Buffer.allocUnsafeSlow(end - start);
  window.copy(content, 0, start, end);
  return content;
}

function readSequences(window: DataView, at: number, end: number, to: number): void {
  for (;;) {
    const token = window.getUint8(at++);
    let count = token >>> 4;
    if (count === LONG) for (let more = 255; more === 255; count += more) more = window.getUint8(at++);
    copyWords(window, at, window, to, count);
    to += count;
    if ((at += count) >= end) return;
    const distance = window.getUint16(at, true);
    at += 2;
    count = token & LONG;
    if (count === LONG) for (let more = 255; more === 255; count += more) more = window.getUint8(at++);
    count += MIN_MATCH;
    if (distance >= 4) copyWords(window, to - distance, window, to, count);
    else for (let i = to; i < to + count; i++) window.setUint8(i, window.getUint8(i - distance));
    to += count;
  }
}
