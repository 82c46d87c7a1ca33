import type { Long } from '#json';
import { BuiltIn, isInternal } from './built-in-fields';
import {
  columnBytes,
  readEntries,
  readLongsAt,
  readNumberColumn,
  readOrdinalColumn,
  readStarts,
} from './columns/column';
import { normsOf } from './columns/norms';
import { type Footer, isKeyword, type StoredField } from './footer';
import { LinesReader } from './lines/reader';
import type { NumberColumn, OrdinalColumn, SegmentFields } from './segment-fields';
import { SeqNoSearch } from './seq-no-search';
import { Shared } from './shared';
import type { BlockCache, CacheKey } from './storage/block-cache';
import { type ByteSource, memorySource } from './storage/byte-source';
import { PageReader } from './storage/page-reader';
import { StoredDictionary } from './terms/dictionary';

/** An open segment. It holds its footer, and all else comes through the cache. */
export class Segment extends Shared implements SegmentFields {
  readonly rowCount: number;
  /** Whether its rows were all superseded when it was written. */
  readonly isHistory: boolean;
  readonly seqNos: { min: number; max: number };
  readonly fields: ReadonlyMap<string, StoredField>;
  readonly bySeqNo = new SeqNoSearch(this);
  private readonly cacheKeys = new Map<string, CacheKey>();

  private constructor(
    readonly pages: PageReader,
    readonly footer: Footer,
  ) {
    super();
    this.rowCount = footer.rowCount;
    this.fields = new Map(footer.fields.map((field) => [field.name, field]));
    this.isHistory = this.fields.has(BuiltIn.supersededAt);
    this.seqNos = this.range(BuiltIn.seqNo)!;
  }

  /** Takes over `source`. Throws `corrupt_index_exception`, as any later read may. */
  static async open(source: ByteSource, cache: BlockCache): Promise<Segment> {
    const { pages, footer } = await PageReader.open<Footer>(source, cache);
    return new Segment(pages, footer);
  }

  /** For a small segment that has no file. Its reads then copy nothing, and leave the cache to the others. */
  static async inMemory({ buffer, byteOffset, length }: Uint8Array, cache: BlockCache): Promise<Segment> {
    const source = memorySource('buffer', Buffer.from(buffer, byteOffset, length));
    const { pages, footer } = await PageReader.open<Footer>(source, cache);
    return new Segment(await pages.inMemory(), footer);
  }

  get source(): ByteSource {
    return this.pages.source;
  }

  /** Whether its lines are in the codec that takes the least room. */
  get isPacked(): boolean {
    return this.footer.lines.codec === 'deflate';
  }

  /** Its rows less the nested ones. */
  get versionCount(): number {
    return this.fields.get(BuiltIn.id)!.column.values.count;
  }

  fieldNames(): string[] {
    return [...this.fields.keys()].filter((name) => !isInternal(name));
  }

  async terms(name: string): Promise<StoredDictionary | undefined> {
    const terms = this.fields.get(name)?.terms;
    return terms && this.cached(`terms:${name}`, () => StoredDictionary.open(this.pages, terms), heapBytes);
  }

  async ordinals(name: string): Promise<OrdinalColumn | undefined> {
    const field = this.fields.get(name);
    if (!field || !isKeyword(field)) return undefined;
    return this.cached(
      `column:${name}`,
      () => readOrdinalColumn(this.pages, field.column, this.rowCount),
      columnBytes,
    );
  }

  /** Where each row's values of a field begin, or `undefined` if each has one. The values are not read. */
  async starts(name: string): Promise<Uint32Array | undefined> {
    const load = async () => ({
      starts: await readStarts(this.pages, this.fields.get(name)!.column, this.rowCount),
    });
    return (await this.cached(`starts:${name}`, load, ({ starts }) => starts?.byteLength ?? 0)).starts;
  }

  async numbers(name: string): Promise<NumberColumn | undefined> {
    const field = this.fields.get(name);
    if (!field || isKeyword(field)) return undefined;
    return this.cached(
      `column:${name}`,
      () => readNumberColumn(this.pages, field.column, this.rowCount),
      columnBytes,
    );
  }

  async norms(name: string): Promise<Uint8Array | undefined> {
    const field = this.fields.get(name);
    if (!field?.terms?.text) return undefined;
    const load = async (): Promise<Uint8Array> =>
      normsOf(await readEntries(this.pages, field.column), this.rowCount);
    return this.cached(`norms:${name}`, load, (norms) => norms.length);
  }

  range(name: string): { min: number; max: number } | undefined {
    const field = this.fields.get(name);
    return field && !isKeyword(field) ? field.column.values : undefined;
  }

  /** Some rows' values of a built-in number that every row has. It reads their pages, not the column. */
  longsAt(name: string, rows: ArrayLike<number>): Promise<Long[]> {
    return readLongsAt(this.pages, this.fields.get(name)!.column, rows);
  }

  lines(): Promise<LinesReader> {
    return this.cached('lines', () => LinesReader.open(this.pages, this.footer.lines), heapBytes);
  }

  /** The bytes of the event whose root is `row`, exactly as in the log. */
  async line(row: number): Promise<Buffer> {
    return (await this.lines()).line(row);
  }

  /** The key for one of a fixed set of things, which leave the cache when the segment closes. */
  cacheKey(what: string): CacheKey {
    let key = this.cacheKeys.get(what);
    if (key === undefined) this.cacheKeys.set(what, (key = this.pages.cache.reserveKeys(1)));
    return key;
  }

  protected close(): void {
    for (const key of this.cacheKeys.values()) this.pages.cache.delete(key);
    this.pages.close();
  }

  private async cached<T extends object>(
    what: string,
    load: () => Promise<T>,
    bytes: (value: T) => number,
  ): Promise<T> {
    const key = this.cacheKey(what);
    const cached = this.pages.cache.get<T>(key);
    if (cached) return cached;
    const value = await load();
    return this.pages.cache.set(key, value, bytes(value));
  }
}

function heapBytes(value: { heapBytes: number }): number {
  return value.heapBytes;
}
