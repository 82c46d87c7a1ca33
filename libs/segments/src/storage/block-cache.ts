import { LRUCache } from 'lru-cache';

/** What an entry costs beyond its payload: its objects and its place in the cache. */
const ENTRY_OVERHEAD_BYTES = 300;

export type CacheKey = number | string;

/** One bounded cache for all the segments of a node: their pages, and what is decoded from them. */
export class BlockCache {
  private readonly entries: LRUCache<CacheKey, object>;
  private nextKey = 0;

  constructor(maxBytes: number) {
    this.entries = new LRUCache({ maxSize: maxBytes });
  }

  get bytes(): number {
    return this.entries.calculatedSize;
  }

  /** The first of `count` consecutive keys that nobody else has. Small integers are the cheapest keys. */
  reserveKeys(count: number): number {
    this.nextKey += count;
    return this.nextKey - count;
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
