import { randomInt } from 'node:crypto';
import type { AsciiTokens } from '#analysis';
import { ByteWriter } from '../bytes/byte-writer';
import { IntList } from '../bytes/growing-list';

/** A slot is the term's first eight bytes, its tag, and one more than its number. */
const SLOT_INTS = 4;
const HEAD_BYTES = 8;
/** For a term of each length up to eight, which bits of its first and second word are its own. */
const FIRST_MASKS = Int32Array.of(0, 0xff, 0xffff, 0xffffff, -1, -1, -1, -1, -1);
const SECOND_MASKS = Int32Array.of(0, 0, 0, 0, 0, 0xff, 0xffff, 0xffffff, -1);

/** Nobody can so prepare terms that all fall on one slot. No result depends on it. */
const SEED = randomInt(2 ** 30);

/** Room for the bytes of any id and nearly any term. */
const SCRATCH_BYTES = 4096;
const scratch = new DataView(new ArrayBuffer(SCRATCH_BYTES + HEAD_BYTES));

/**
 * Numbers distinct terms from 0 in the order of their first coming, and keeps their UTF-8 bytes outside the heap. A
 * Map would hash each new string in the runtime, and its strings would be copied by every collection.
 */
export class TermTable {
  /** Term `n` is the bytes from `offsets[n]` up to `offsets[n + 1]`. */
  readonly spellings = new ByteWriter();
  readonly offsets = new IntList();
  private slots = new Int32Array(8 * SLOT_INTS);

  constructor() {
    this.offsets.push(0);
  }

  get size(): number {
    return this.offsets.length - 1;
  }

  /** The term's number, which is `size` if it is new. */
  add(term: string): number {
    return this.lookUpText(term, true);
  }

  /** The term's number, or -1. */
  find(term: string): number {
    return this.lookUpText(term, false);
  }

  /** Adds `count` terms, and gives their numbers to `into`. */
  addAll({ bytes, bounds, count }: AsciiTokens, into: IntList): void {
    // Reading all their slots first lets the processor wait for those cache misses together, and not one by one.
    const { slots } = this;
    let seen = 0;
    for (let i = 0; i < count; i++) {
      const start = bounds[2 * i];
      const end = bounds[2 * i + 1];
      const hash = hashOf(
        firstWord(bytes, start, end),
        secondWord(bytes, start, end),
        tagOf(bytes, start, end),
      );
      seen |= slots[hash & (slots.length - SLOT_INTS)];
    }
    // The engine would drop reads that nothing uses.
    scratch.setInt32(0, seen);
    into.reserve(count);
    const { values, length } = into;
    for (let i = 0; i < count; i++)
      values[length + i] = this.lookUp(bytes, bounds[2 * i], bounds[2 * i + 1], true);
    into.length += count;
  }

  private lookUpText(term: string, adds: boolean): number {
    const { length } = term;
    let at = 0;
    if (length <= SCRATCH_BYTES)
      for (let code; at < length && (code = term.charCodeAt(at)) < 0x80; at++) scratch.setUint8(at, code);
    if (at === length) return this.lookUp(scratch, 0, length, adds);
    const padded = Buffer.from(term + ' '.repeat(HEAD_BYTES));
    const bytes = new DataView(padded.buffer, padded.byteOffset, padded.length);
    return this.lookUp(bytes, 0, padded.length - HEAD_BYTES, adds);
  }

  /** A short term lies wholly in its slot and has its length as its tag, so finding it touches one cache line. */
  private lookUp(bytes: DataView, start: number, end: number, adds: boolean): number {
    const length = end - start;
    const first = firstWord(bytes, start, end);
    const second = secondWord(bytes, start, end);
    const tag = tagOf(bytes, start, end);
    const { slots } = this;
    const mask = slots.length - SLOT_INTS;
    let slot = hashOf(first, second, tag) & mask;
    for (; slots[slot + 3] !== 0; slot = (slot + SLOT_INTS) & mask) {
      if (slots[slot] !== first || slots[slot + 1] !== second || slots[slot + 2] !== tag) continue;
      const number = slots[slot + 3] - 1;
      if (length <= HEAD_BYTES || this.hasTail(number, bytes, start, end)) return number;
    }
    if (!adds) return -1;
    slots[slot] = first;
    slots[slot + 1] = second;
    slots[slot + 2] = tag;
    slots[slot + 3] = this.offsets.length;
    return this.spell(bytes, start, end);
  }

  private hasTail(number: number, bytes: DataView, start: number, end: number): boolean {
    const offsets = this.offsets.values;
    const own = this.spellings.bytes;
    const shift = offsets[number] - start;
    if (offsets[number + 1] !== end + shift) return false;
    for (let at = start + HEAD_BYTES; at < end; at++)
      if (own[at + shift] !== bytes.getUint8(at)) return false;
    return true;
  }

  private spell(bytes: DataView, start: number, end: number): number {
    const { spellings, offsets } = this;
    spellings.reserve(end - start);
    for (let at = start; at < end; at++) spellings.bytes[spellings.length++] = bytes.getUint8(at);
    offsets.push(spellings.length);
    if (offsets.length * 2 * SLOT_INTS > this.slots.length) this.grow();
    return offsets.length - 2;
  }

  private grow(): void {
    const old = this.slots;
    const slots = (this.slots = new Int32Array(old.length * 2));
    const mask = slots.length - SLOT_INTS;
    for (let from = 0; from < old.length; from += SLOT_INTS) {
      if (old[from + 3] === 0) continue;
      let slot = hashOf(old[from], old[from + 1], old[from + 2]) & mask;
      while (slots[slot + 3] !== 0) slot = (slot + SLOT_INTS) & mask;
      for (let i = 0; i < SLOT_INTS; i++) slots[slot + i] = old[from + i];
    }
  }
}

function firstWord(bytes: DataView, start: number, end: number): number {
  return bytes.getInt32(start, true) & FIRST_MASKS[Math.min(end - start, HEAD_BYTES)];
}

function secondWord(bytes: DataView, start: number, end: number): number {
  return bytes.getInt32(start + 4, true) & SECOND_MASKS[Math.min(end - start, HEAD_BYTES)];
}

/** The length of a short term, and a hash that no such length can be of a longer one. */
function tagOf(bytes: DataView, start: number, end: number): number {
  let tag = end - start;
  if (tag <= HEAD_BYTES) return tag;
  tag ^= SEED;
  for (let at = start + HEAD_BYTES; at < end - 4; at += 4) {
    tag = Math.imul(tag ^ bytes.getInt32(at, true), 0x9e3779b1);
    tag ^= tag >>> 15;
  }
  tag = Math.imul(tag, 0x85ebca6b) ^ bytes.getInt32(end - 4, true);
  return tag >>> 0 <= HEAD_BYTES ? -1 : tag;
}

function hashOf(first: number, second: number, tag: number): number {
  let hash = Math.imul(first ^ SEED, 0x9e3779b1);
  hash = Math.imul(hash ^ (hash >>> 15) ^ second, 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13) ^ tag, 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}
