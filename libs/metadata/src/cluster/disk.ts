import { AnnalError } from '#errors';
import { CLUSTER_SETTINGS, freeBytesAt } from '#settings';
import type { Change } from '../events/metadata-event';
import { type ClusterMetadata, clusterSettingsOf, type Watermark } from '../state/cluster-metadata';
import type { IndexMetadata } from '../state/index-metadata';

/** From the emptiest disk to the fullest. */
const WATERMARKS: readonly Watermark[] = ['low', 'high', 'flood_stage'];
/** The share of a disk by which it must come back under a watermark, so that one at the line does not flap. */
const RELEASE_MARGIN = 0.005;

/** In bytes. */
export interface DiskSpace {
  total: number;
  available: number;
}

export function watermarkSetting(watermark: Watermark): string {
  return `cluster.routing.allocation.disk.watermark.${watermark}`;
}

/** Records the highest watermark that a node's disk is past, if that has changed. */
export function judgeDisk(
  metadata: ClusterMetadata,
  { node, disk }: { node: string; disk: DiskSpace },
): Change | undefined {
  if (!metadata.nodes.has(node)) return undefined;
  const before = metadata.nodes.get(node)!.watermark;
  const settings = clusterSettingsOf(metadata);
  const isPast = (watermark: Watermark, level: number): boolean => {
    const margin = before && level <= WATERMARKS.indexOf(before) ? disk.total * RELEASE_MARGIN : 0;
    const limit = CLUSTER_SETTINGS.text(settings, watermarkSetting(watermark))!;
    return disk.available < freeBytesAt(limit, disk.total) + margin;
  };
  const isEnabled = CLUSTER_SETTINGS.flag(settings, 'cluster.routing.allocation.disk.threshold_enabled');
  const watermark = isEnabled ? WATERMARKS.findLast(isPast) : undefined;
  return watermark === before
    ? undefined
    : { type: 'disk_watermark_crossed', node, watermark: watermark ?? null };
}

/** Refuses writes to an index while the disk under one of its primaries is nearly full. */
export function checkNotFlooded({ nodes }: ClusterMetadata, index: IndexMetadata): void {
  const node = index.primaries.find((name) => name !== null && nodes.get(name)?.watermark === 'flood_stage');
  if (!node) return;
  throw new AnnalError(
    'rejected_execution_exception',
    `[${index.name}] takes no writes while the disk of node [${node}] is past ` +
      `[${watermarkSetting('flood_stage')}]; free some space or add a node`,
  );
}
