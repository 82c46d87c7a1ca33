import type { CacheStatistics, FileReads } from '#snapshots';
import { sumOf } from '../monitoring/totals';

/** Sums the reads of files by their kind, under Elasticsearch's names. */
export function readsByExtension(files: FileReads[]): object[] {
  const extensionOf = ({ name }: FileReads): string => name.slice(name.lastIndexOf('.') + 1);
  return [...new Set(files.map(extensionOf))].sort().map((extension) => {
    const ofKind = files.filter((file) => extensionOf(file) === extension);
    const total = (figure: Exclude<keyof FileReads, 'name'>): number => sumOf(ofKind, (file) => file[figure]);
    return {
      file_ext: extension,
      num_files: ofKind.length,
      size: { total_in_bytes: total('size') },
      cached_bytes_read: { count: total('cachedReads'), sum: total('cachedBytes') },
      blob_store_bytes_requested: { count: total('repositoryReads'), sum: total('repositoryBytes') },
    };
  });
}

export function sharedCacheView(cache: CacheStatistics): object {
  return {
    reads: cache.reads,
    bytes_read_in_bytes: cache.bytesRead,
    writes: cache.writes,
    bytes_written_in_bytes: cache.bytesWritten,
    evictions: cache.evictions,
    num_regions: cache.regions,
    size_in_bytes: cache.sizeBytes,
    region_size_in_bytes: cache.regionBytes,
    used_in_bytes: cache.usedRegions * cache.regionBytes,
    damaged_pages: cache.damagedPages,
  };
}
