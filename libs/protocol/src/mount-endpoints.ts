import type { MountOrder } from '#metadata';
import type { CacheStatistics, FileReads } from '#snapshots';
import { endpoint } from '#transport';
import type { Outcome, Submission } from './controller-endpoints';

/** Answers with the `index_mounted` event, and waits for no shard. */
export const MountSnapshot = endpoint<
  Submission & { repository: string; snapshot: string; order: MountOrder },
  Outcome
>('controller.mount-snapshot');

/** What one copy of a mounted shard has read since it opened. */
export interface MountReads {
  uuid: string;
  shard: number;
  files: FileReads[];
}

export const GetMountReads = endpoint<{ uuids: string[] }, MountReads[]>('node.mount-reads');

export const GetSharedCache = endpoint<object, CacheStatistics>('node.shared-cache');

/** Gives how many shards of those indices the node has. */
export const ClearMountCache = endpoint<{ uuids: string[] }, number>('node.clear-mount-cache');
