import { crc32 } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import { type ByteSource, STORED_PAGE_BYTES } from '#segments';
import { CacheFile, CHECKSUM_BYTES } from './cache-file';

/** What is fetched is whole pages of a segment, since a reader checks no less, and nothing more. */
const PAGE_BYTES = STORED_PAGE_BYTES;
const SLOT_BYTES = PAGE_BYTES + CHECKSUM_BYTES;
/** Each region costs about 400 bytes of memory, so a larger cache has larger regions instead of more. */
const MAX_REGIONS = 2 ** 17;
/** Pages in one request: about 4 MB, which a slow link still brings within the time that a read may take. */
const MAX_FETCH_PAGES = 512;

/** What the reads of one file took from the node's own disk. */
export interface ReadCounts {
  cachedReads: number;
  cachedBytes: number;
}

export interface CacheStatistics {
  sizeBytes: number;
  regionBytes: number;
  regions: number;
  usedRegions: number;
  /** Pages that it gave, and their bytes. */
  reads: number;
  bytesRead: number;
  /** Pages that it took in, and their bytes. */
  writes: number;
  bytesWritten: number;
  evictions: number;
  damagedPages: number;
}

/** A place in the cache's file for a run of one source's pages. Only those that were asked for are there. */
interface Region {
  slot: number;
  /** One bit for each page. */
  present: Uint8Array;
}

/** One bounded file for all of a node's `shared_cache` mounts. The least recently used region makes way. */
export class SharedCache {
  private readonly file: CacheFile;
  private readonly regionPages: number;
  private readonly capacity: number;
  private readonly regions = new LRUCache<string, Region>({ maxSize: MAX_REGIONS, sizeCalculation: () => 1 });
  private freeSlots: number[] = [];
  private readonly fetching = new Map<string, Promise<Buffer>>();
  private readonly counts = {
    reads: 0,
    bytesRead: 0,
    writes: 0,
    bytesWritten: 0,
    evictions: 0,
    damagedPages: 0,
  };

  constructor(
    path: string,
    private readonly sizeBytes: number,
  ) {
    this.file = new CacheFile(path);
    this.regionPages = Math.max(1, Math.ceil(sizeBytes / SLOT_BYTES / MAX_REGIONS));
    this.capacity = Math.floor(sizeBytes / (this.regionPages * SLOT_BYTES));
  }

  /** `key` must stand for these bytes alone. Reads that miss the same page at the same time share one fetch. */
  async read(
    key: string,
    source: ByteSource,
    offset: number,
    length: number,
    counts: ReadCounts,
  ): Promise<Buffer> {
    const first = Math.floor(offset / PAGE_BYTES);
    const pages: (Buffer | Promise<Buffer> | undefined)[] = [];
    for (let page = first; page * PAGE_BYTES < offset + length; page++) {
      pages.push(this.lookUp(key, source, page, counts) ?? this.fetching.get(`${key}:${page}`));
    }
    for (let from = 0; from < pages.length; from++) {
      let to = from;
      while (to < pages.length && !pages[to] && to - from < MAX_FETCH_PAGES) to++;
      if (to === from) continue;
      for (const [at, page] of this.fetch(key, source, first + from, first + to).entries())
        pages[from + at] = page;
    }
    const start = offset - first * PAGE_BYTES;
    const whole = await Promise.all(pages.map(async (page) => page!));
    return Buffer.concat(whole).subarray(start, start + length);
  }

  /** Drops every page of the source with this key and size. */
  forget(key: string, size: number): void {
    for (let page = 0; page * PAGE_BYTES < size; page += this.regionPages) {
      const name = this.regionOf(key, page);
      const region = this.regions.get(name);
      if (region) this.freeSlots.push(region.slot);
      this.regions.delete(name);
    }
  }

  /** Also gives the disk space back. */
  clear(): void {
    this.regions.clear();
    this.freeSlots = [];
    this.file.empty();
  }

  statistics(): CacheStatistics {
    const { sizeBytes, capacity: regions, counts } = this;
    return {
      sizeBytes,
      regionBytes: this.regionPages * SLOT_BYTES,
      regions,
      usedRegions: this.regions.size,
      ...counts,
    };
  }

  private lookUp(key: string, { size }: ByteSource, page: number, counts: ReadCounts): Buffer | undefined {
    const region = this.regions.get(this.regionOf(key, page));
    const place = page % this.regionPages;
    if (!region || !(region.present[place >> 3] & (1 << (place & 7)))) return undefined;
    const length = Math.min(PAGE_BYTES, size - page * PAGE_BYTES);
    const bytes = this.file.read(this.positionOf(region, page), length, crc32(key, page));
    if (!bytes) {
      region.present[place >> 3] &= ~(1 << (place & 7));
      this.counts.damagedPages++;
      return undefined;
    }
    this.counts.reads++;
    this.counts.bytesRead += length;
    counts.cachedReads++;
    counts.cachedBytes += length;
    return bytes;
  }

  private fetch(key: string, source: ByteSource, from: number, to: number): Promise<Buffer>[] {
    const offset = from * PAGE_BYTES;
    const run = source.read(offset, Math.min(to * PAGE_BYTES, source.size) - offset);
    return Array.from({ length: to - from }, (_, at) => {
      const name = `${key}:${from + at}`;
      const page = run
        .then((bytes) => this.keep(key, from + at, bytes.subarray(at * PAGE_BYTES, (at + 1) * PAGE_BYTES)))
        .finally(() => this.fetching.delete(name));
      this.fetching.set(name, page);
      return page;
    });
  }

  private keep(key: string, page: number, bytes: Buffer): Buffer {
    if (this.capacity === 0) return bytes;
    const name = this.regionOf(key, page);
    const region = this.regions.get(name) ?? this.newRegion();
    this.regions.set(name, region);
    if (!this.file.write(this.positionOf(region, page), bytes, crc32(key, page))) return bytes;
    const place = page % this.regionPages;
    region.present[place >> 3] |= 1 << (place & 7);
    this.counts.writes++;
    this.counts.bytesWritten += bytes.length;
    return bytes;
  }

  private newRegion(): Region {
    const { size } = this.regions;
    const slot = this.freeSlots.pop() ?? (size < this.capacity ? size : this.evict());
    return { slot, present: new Uint8Array(Math.ceil(this.regionPages / 8)) };
  }

  private evict(): number {
    this.counts.evictions++;
    return this.regions.pop()!.slot;
  }

  private regionOf(key: string, page: number): string {
    return `${key}:${Math.floor(page / this.regionPages)}`;
  }

  private positionOf({ slot }: Region, page: number): number {
    return (slot * this.regionPages + (page % this.regionPages)) * SLOT_BYTES;
  }
}
