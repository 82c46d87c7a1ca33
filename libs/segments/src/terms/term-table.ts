import { IntList } from '../bytes/growing-list';
import { hashOfAscii, hashOfTerm } from '../terms/term-hash';
import { keyOf, type TermKey } from '../terms/term-key';

/** A field's occurrences of terms, grouped by term. */
export interface InvertedTerms {
  /** In the dictionary's order. */
  keys: TermKey[];
  /** Grouped, term `t` has the occurrences from `starts[t]` up to `starts[t + 1]`. */
  starts: Int32Array;
  /** For each occurrence in the order of adding: its term's ordinal, and its place when they are grouped. */
  ordinals: Int32Array;
  places: Int32Array;
}

/** A slot is a term's hash, and one more than the offset of its entry. */
const SLOT_INTS = 2;
/** An entry is the term's id, its length and its characters. */
const ENTRY_HEADER = 2;

/**
 * Takes a field's terms in the order of the documents, and inverts them with one counting sort. It is a hash table
 * of its own because a Map, which hashes each new string in the runtime, took a third of the time of a flush.
 */
export class TermTable {
  private slots = new Int32Array(8 * SLOT_INTS);
  private readonly entries = new IntList();
  private readonly keyOfId: TermKey[] = [];
  private readonly added = new IntList();

  add(term: string): void {
    const hash = hashOfTerm(term);
    const { slots } = this;
    const entries = this.entries.values;
    const mask = slots.length - SLOT_INTS;
    let slot = (hash * SLOT_INTS) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + SLOT_INTS) & mask) {
      const entry = slots[slot + 1] - 1;
      if (slots[slot] !== hash || entries[entry + 1] !== term.length) continue;
      let same = 0;
      while (same < term.length && entries[entry + ENTRY_HEADER + same] === term.charCodeAt(same)) same++;
      if (same === term.length) return this.added.push(entries[entry]);
    }
    this.addNew(term, hash, slot);
  }

  /** As `add`, for a term that is a range of ASCII bytes. Only a new one becomes a string. */
  addAscii(bytes: Buffer, start: number, end: number): void {
    const hash = hashOfAscii(bytes, start, end);
    const { slots } = this;
    const entries = this.entries.values;
    const mask = slots.length - SLOT_INTS;
    const length = end - start;
    let slot = (hash * SLOT_INTS) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + SLOT_INTS) & mask) {
      const entry = slots[slot + 1] - 1;
      if (slots[slot] !== hash || entries[entry + 1] !== length) continue;
      let same = 0;
      while (same < length && entries[entry + ENTRY_HEADER + same] === bytes[start + same]) same++;
      if (same === length) return this.added.push(entries[entry]);
    }
    this.addNew(bytes.toString('latin1', start, end), hash, slot);
  }

  invert(): InvertedTerms {
    const { keys, ordinalOfId } = this.sortTerms();
    const ordinals = this.added.view();
    const starts = new Int32Array(keys.length + 1);
    for (let i = 0; i < ordinals.length; i++) starts[(ordinals[i] = ordinalOfId[ordinals[i]]) + 1]++;
    for (let ordinal = 0; ordinal < keys.length; ordinal++) starts[ordinal + 1] += starts[ordinal];
    const next = starts.slice();
    const places = new Int32Array(ordinals.length);
    for (let i = 0; i < ordinals.length; i++) places[i] = next[ordinals[i]]++;
    return { keys, starts, ordinals, places };
  }

  private addNew(term: string, hash: number, slot: number): void {
    const { entries, keyOfId } = this;
    this.slots[slot] = hash;
    this.slots[slot + 1] = entries.length + 1;
    entries.push(keyOfId.length);
    entries.push(term.length);
    for (let i = 0; i < term.length; i++) entries.push(term.charCodeAt(i));
    this.added.push(keyOfId.length);
    keyOfId.push(keyOf(term));
    if (keyOfId.length * 2 * SLOT_INTS > this.slots.length) this.grow();
  }

  private grow(): void {
    const old = this.slots;
    const slots = (this.slots = new Int32Array(old.length * 4));
    const mask = slots.length - SLOT_INTS;
    for (let from = 0; from < old.length; from += SLOT_INTS) {
      if (old[from + 1] === 0) continue;
      let slot = (old[from] * SLOT_INTS) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + SLOT_INTS) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
  }

  /** Two terms share a key if they differ only in lone surrogates, which UTF-8 cannot tell apart. */
  private sortTerms(): { keys: TermKey[]; ordinalOfId: Int32Array } {
    const { keyOfId } = this;
    const prefixes = keyOfId.map(prefixOf);
    const order = keyOfId
      .map((_, id) => id)
      .sort((a, b) => prefixes[a] - prefixes[b] || (keyOfId[a] < keyOfId[b] ? -1 : 1));
    const keys: TermKey[] = [];
    const ordinalOfId = new Int32Array(order.length);
    for (const id of order) {
      if (keys.length === 0 || keys[keys.length - 1] !== keyOfId[id]) keys.push(keyOfId[id]);
      ordinalOfId[id] = keys.length - 1;
    }
    return { keys, ordinalOfId };
  }
}

/** The first six bytes as a number, which settles most comparisons without touching the strings. */
function prefixOf(key: TermKey): number {
  let prefix = 0;
  for (let i = 0; i < 6; i++) prefix = prefix * 256 + (i < key.length ? key.charCodeAt(i) : 0);
  return prefix;
}

/** One value for each occurrence, moved to its place. */
export function grouped(values: Int32Array, places: Int32Array): Int32Array {
  const moved = new Int32Array(places.length);
  for (let i = 0; i < places.length; i++) moved[places[i]] = values[i];
  return moved;
}
