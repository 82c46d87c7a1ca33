import type { ShardStatistics } from '#shard';
import { endpoint } from '#transport';

/** A data node's process and machine. Sizes are in bytes. */
export interface MachineReport {
  host: string;
  ip: string;
  pid: number;
  runtimeVersion: string;
  uptimeMs: number;
  os: { name: string; arch: string; version: string; processors: number; loadAverages: number[] };
  memory: { total: number; free: number; resident: number };
  heap: { used: number; committed: number; max: number };
  /** The process's own. `percent` is of all processors, since the report before. */
  cpu: { percent: number; totalMs: number };
  /** -1 where the system does not tell. */
  fileDescriptors: { open: number; max: number };
  disk: { path: string; total: number; free: number; available: number };
  cacheBytes: number;
}

export const GetMachineReport = endpoint<object, MachineReport>('node.machine');

export interface HostedShard {
  uuid: string;
  shard: number;
  statistics: ShardStatistics;
}

/** The statistics of those shards of some indices that are open on the node. It waits for none. */
export const GetHostedShards = endpoint<{ uuids: string[] }, HostedShard[]>('node.shards');

/** Empties the node's one cache, which all its indices share. */
export const ClearCache = endpoint<object, void>('node.clear-cache');
