import type { Micros } from '#events';
import type { Subtree } from '#merkle';
import type { ShardVerdict } from '#shard';
import { endpoint } from '#transport';
import type { ToShard } from './shard-endpoints';

/** The hashes of nodes of the shard's Merkle tree, in hexadecimal. */
export const GetTreeHashes = endpoint<ToShard<{ subtrees: Subtree[] }>, string[]>('audit.tree-hashes');

/** The `seq_no` of the first event that is stamped at or after `time`, if there is one. */
export const FindFirstEvent = endpoint<ToShard<{ time: Micros }>, number | undefined>('audit.first-event');

/** It covers every write acknowledged before the call. A node verifies one shard at a time. */
export const VerifyShard = endpoint<ToShard, ShardVerdict>('audit.verify');
