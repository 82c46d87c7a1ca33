import { LRUCache } from 'lru-cache';

/** What an entry costs beyond its payload: its objects and its place in the cache. */
const ENTRY_OVERHEAD_BYTES = 300;

export type CacheKey = number | string;

/** The part of a cache that is for what is seldom wanted again, once its read has ended. */
const BRIEF_SHARE = 1 / 16;

/** Values up to a total size, of which the least recently used go first. */
class SizedCache {
  private readonly entries: LRUCache<CacheKey, object>;

  constructor(maxBytes: number) {
    this.entries = new LRUCache({ maxSize: Math.max(1, Math.floor(maxBytes)) });
  }

  get bytes(): number {
    return this.entries.calculatedSize;
  }

  get<T extends object>(key: CacheKey): T | undefined {
    return this.entries.get(key) as T | undefined;
  }

  set<T extends object>(key: CacheKey, value: T, bytes: number): T {
    this.entries.set(key, value, { size: Math.ceil(bytes) + ENTRY_OVERHEAD_BYTES });
    return value;
  }

  clear(): void {
    this.entries.clear();
  }

  delete(key: CacheKey): void {
    this.entries.delete(key);
  }
}

/** One bounded cache for all the segments of a node: their pages, and what is decoded from them. */
export class BlockCache extends SizedCache {
  /** For blocks of lines. Each hit brings another, and they would push out the columns and postings. */
  readonly brief: SizedCache;
  private nextKey = 0;

  constructor(maxBytes: number) {
    super(maxBytes * (1 - BRIEF_SHARE));
    this.brief = new SizedCache(maxBytes * BRIEF_SHARE);
  }

  override get bytes(): number {
    return super.bytes + this.brief.bytes;
  }

  /** The first of `count` consecutive keys that nobody else has. Small integers are the cheapest keys. */
  reserveKeys(count: number): number {
    this.nextKey += count;
    return this.nextKey - count;
  }

  override clear(): void {
    super.clear();
    this.brief.clear();
  }
}
