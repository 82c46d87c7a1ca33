import { ByteReader } from '../bytes/byte-reader';
import { countUpTo } from '../bytes/sorted-search';
import { decodePositions, decodeRows, positionCount } from '../postings/codec';
import type { Postings, TermDictionary } from '../segment-fields';
import type { PageReader } from '../storage/page-reader';
import { type StoredTerms, TERMS_PER_BLOCK } from './layout';
import type { WantedTerms } from './probe';
import { TermCursor } from './term-cursor';
import { TermFilter } from './term-filter';
import { hashOfKey } from './term-hash';
import { keyOf, type TermKey, termOf } from './term-key';

/** Shorter postings decode faster than the cache can find and keep them. */
const MIN_CACHED_POSTINGS = 512;
/** What the heap spends on a string beside its characters. */
const STRING_OVERHEAD_BYTES = 32;

/** A field's terms, of which only each block's first is in memory. */
export class StoredDictionary implements TermDictionary {
  private constructor(
    private readonly pages: PageReader,
    private readonly stored: StoredTerms,
    private readonly firstKeys: TermKey[],
    /** Within the blocks' extent, and one more for its end. */
    private readonly blockOffsets: number[],
    private readonly filter?: TermFilter,
  ) {}

  static async open(pages: PageReader, stored: StoredTerms): Promise<StoredDictionary> {
    const input = new ByteReader(await pages.read(stored.index.offset, stored.index.length));
    const firstKeys: TermKey[] = [];
    const blockOffsets: number[] = [];
    while (input.at < input.bytes.length) {
      blockOffsets.push(input.varint());
      firstKeys.push(input.latin1(input.varint()));
    }
    blockOffsets.push(stored.blocks.length);
    const filter =
      stored.bloom && new TermFilter(await pages.readUncached(stored.bloom.offset, stored.bloom.length));
    return new StoredDictionary(pages, stored, firstKeys, blockOffsets, filter);
  }

  get size(): number {
    return this.stored.size;
  }

  get heapBytes(): number {
    return (
      this.stored.index.length + (this.filter?.heapBytes ?? 0) + this.firstKeys.length * STRING_OVERHEAD_BYTES
    );
  }

  async find(term: string): Promise<number> {
    const key = keyOf(term);
    if (this.filter?.mayContain(hashOfKey(key)) === false) return -1;
    const cursor = await this.blockAround(key);
    return cursor?.seek(key) ? cursor.ordinal : -1;
  }

  async ceiling(term: string): Promise<number> {
    const key = keyOf(term);
    const cursor = await this.blockAround(key);
    cursor?.seek(key);
    return cursor?.ordinal ?? 0;
  }

  async term(ordinal: number): Promise<string> {
    return (await this.terms(ordinal, ordinal + 1))[0];
  }

  async terms(from: number, to: number): Promise<string[]> {
    const end = Math.min(to, this.size);
    if (from >= end) return [];
    const cursor = await this.blocks(Math.floor(from / TERMS_PER_BLOCK), Math.ceil(end / TERMS_PER_BLOCK));
    const terms: string[] = [];
    while (cursor.ordinal + 1 < end && cursor.next())
      if (cursor.ordinal >= from) terms.push(termOf(cursor.key));
    return terms;
  }

  async postings(ordinal: number, withPositions = false): Promise<Postings> {
    const block = Math.floor(ordinal / TERMS_PER_BLOCK);
    const cursor = await this.blocks(block, block + 1);
    cursor.skipTo(ordinal);
    return this.postingsAt(cursor, withPositions && this.stored.text);
  }

  /** Takes out the terms that it has, and gives the last row of each. It waits only where the cache fails it. */
  async takeLastRows(wanted: WantedTerms): Promise<{ terms: string[]; rows: number[] }> {
    const terms: string[] = [];
    const rows: number[] = [];
    const places = this.filter?.passing(wanted.hashes, wanted.size) ?? [...wanted.probes.keys()];
    // From the end, so that a removal moves no term that is yet to be tried.
    for (const place of places.reverse()) {
      const { term, key } = wanted.probes[place];
      const block = this.blockAround(key);
      const cursor = block instanceof Promise ? await block : block;
      if (!cursor?.seek(key)) continue;
      wanted.remove(place);
      terms.push(term);
      if (cursor.onlyRow >= 0) rows.push(cursor.onlyRow);
      else rows.push((await this.postingsAt(cursor, false)).rows[cursor.rowCount - 1]);
    }
    return { terms, rows };
  }

  private blockAround(key: TermKey): TermCursor | Promise<TermCursor> | undefined {
    const block = countUpTo(this.firstKeys, key) - 1;
    return block < 0 ? undefined : this.blocks(block, block + 1);
  }

  private blocks(from: number, to: number): TermCursor | Promise<TermCursor> {
    const offset = this.stored.blocks.offset + this.blockOffsets[from];
    const length = this.blockOffsets[to] - this.blockOffsets[from];
    const before = from * TERMS_PER_BLOCK - 1;
    const cached = this.pages.peek(offset, length);
    if (cached) return new TermCursor(cached, this.stored.text, before);
    return this.pages.read(offset, length).then((bytes) => new TermCursor(bytes, this.stored.text, before));
  }

  private async postingsAt(term: TermCursor, withPositions: boolean): Promise<Postings> {
    if (term.onlyRow >= 0)
      return { rows: Int32Array.of(term.onlyRow), frequencies: undefined, positions: undefined };
    if (term.rowCount < MIN_CACHED_POSTINGS) return this.decodePostings(term, withPositions);
    const key = this.pages.key(`postings:${term.postingsOffset}`);
    const cached = this.pages.cache.get<Postings>(key);
    if (cached && (cached.positions || !withPositions)) return cached;
    const postings = await this.decodePostings(term, withPositions);
    const { rows, frequencies, positions } = postings;
    const bytes = rows.byteLength + (frequencies?.byteLength ?? 0) + (positions?.byteLength ?? 0);
    return this.pages.cache.set(key, postings, bytes);
  }

  private async decodePostings(term: TermCursor, withPositions: boolean): Promise<Postings> {
    const { postingsOffset, rowsLength, positionsLength, rowCount } = term;
    const input = new ByteReader(
      await this.pages.read(postingsOffset, rowsLength + (withPositions ? positionsLength : 0)),
    );
    const rows = new Int32Array(rowCount);
    const frequencies = this.stored.text ? new Int32Array(rowCount) : undefined;
    decodeRows(input, rowCount, rows, frequencies);
    if (!withPositions || !frequencies) return { rows, frequencies, positions: undefined };
    const positions = new Int32Array(positionCount(frequencies, rowCount));
    decodePositions(input, rowCount, frequencies, positions);
    return { rows, frequencies, positions };
  }
}
