import { illegalArgument } from '#errors';
import { parseByteSize } from '#notation';
import type { NodeSettings } from '#platform';

const SIZE = 'xpack.searchable.snapshot.shared_cache.size';
const HEADROOM = `${SIZE}.max_headroom`;
/** As in Elasticsearch: a node that has only the frozen tier has no other use for its disk. */
const DEDICATED = { size: '90%', headroom: '100gb' };
/** On a node that has other shards too. The file grows only as it is used. */
const SHARED = { share: 0.1, maxBytes: 10 * 1024 ** 3 };

/** The bytes that the shared cache may take of a disk. */
export function sharedCacheSize(settings: NodeSettings, roles: readonly string[], diskBytes: number): number {
  const isDedicated = roles.every((role) => role === 'data_frozen');
  const given = settings.get(SIZE);
  const size = given ?? (isDedicated ? DEDICATED.size : undefined);
  const headroom =
    settings.get(HEADROOM) ?? (given === undefined && isDedicated ? DEDICATED.headroom : undefined);
  if (!size?.endsWith('%')) {
    if (headroom !== undefined) throw illegalArgument(`[${HEADROOM}] needs [${SIZE}] to be a percentage`);
    if (size !== undefined) return Math.max(0, parseByteSize(size, SIZE));
    return Math.min(Math.floor(diskBytes * SHARED.share), SHARED.maxBytes);
  }
  if (!/^\d+(\.\d+)?%$/.test(size) || parseFloat(size) > 100) {
    throw illegalArgument(`[${SIZE}] must be a size such as 50gb, or from 0% to 100%, not [${size}]`);
  }
  const share = Math.floor((diskBytes * parseFloat(size)) / 100);
  const spared = headroom === undefined ? -1 : parseByteSize(headroom, HEADROOM);
  return spared < 0 ? share : Math.max(share, diskBytes - spared);
}
