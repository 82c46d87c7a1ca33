import type { Micros } from '#events';
import type { DiskSpace } from '#metadata';
import type { CommitListing } from '#shard';
import { endpoint } from '#transport';
import type { ToShard } from './shard-endpoints';

/** The controller's test of whether a data node lives. It waits for neither the log nor the disk. */
export const CheckNode = endpoint<{ metadataVersion: number }, { disk?: DiskSpace }>('node.check');

export interface NodeStatus {
  shards: { uuid: string; shard: number; state: 'initializing' | 'started' | 'failed'; failure?: string }[];
  /** The node's clock, or the last stamp of any of its shards if that is later. */
  time: Micros;
}

export const GetNodeStatus = endpoint<{ metadataVersion: number }, NodeStatus>('node.status');

/** The copy's last commit, for another node to begin from. */
export const ListCommit = endpoint<ToShard, CommitListing>('shard.list-commit');

/** The next piece of one of its files: empty at the end, and unset if a later commit has done away with the file. */
export const ReadCommitFile = endpoint<ToShard<{ file: string; offset: number }>, Uint8Array | undefined>(
  'shard.read-commit-file',
);
