import {
  type Checkpoint,
  consistencyProblem,
  lineageProblem,
  type Problem,
  signatureProblem,
  type TreeRoot,
  type Verification,
} from '#audit';
import { consistencyPath, type Subtree } from '#merkle';
import type { ShardVerdict } from '#shard';
import type { Signer } from './signer';

/** The Merkle trees of an index's shards, or the one tree of the metadata stream. */
export interface AuditedTrees {
  uuid: string;
  shardCount: number;
  /** It covers every change acknowledged before the call. */
  head(shard: number): Promise<TreeRoot>;
  /** In hexadecimal. The subtrees are those of one proof. */
  hashesOf(shard: number, subtrees: Subtree[]): Promise<string[]>;
  /** Hashes all that is stored anew. */
  verify(shard: number, signal: AbortSignal): Promise<ShardVerdict>;
}

export interface VerifyOrder {
  earlier?: Checkpoint;
  /** Keys that may have signed `earlier`, beside the gateway's own. */
  publicKeys: string[];
  signal: AbortSignal;
}

export async function checkpointOf(trees: AuditedTrees, signer: Signer): Promise<Checkpoint> {
  const heads = Array.from({ length: trees.shardCount }, (_, shard) => trees.head(shard));
  return signer.sign(trees.uuid, await Promise.all(heads));
}

/** Goes shard by shard, and stops at the first problem. */
export async function verifyTrees(
  trees: AuditedTrees,
  signer: Signer,
  order: VerifyOrder,
): Promise<Verification> {
  const { earlier, publicKeys, signal } = order;
  const keys = [signer.key.publicKey, ...publicKeys];
  const failing = (problem: Problem): Verification => ({ valid: false, problem });
  const unfit =
    earlier &&
    (signatureProblem(earlier, keys, 'the earlier checkpoint') ??
      lineageProblem(earlier, trees.uuid, trees.shardCount));
  if (unfit) return failing(unfit);

  const heads: TreeRoot[] = [];
  const consistency: string[][] = [];
  for (let shard = 0; shard < trees.shardCount; shard++) {
    const verdict = await trees.verify(shard, signal);
    if ('problem' in verdict) return failing({ shard, ...verdict.problem });
    heads.push(verdict);
    const before = earlier?.shards[shard];
    if (!before) continue;
    const path = before.size <= verdict.size ? consistencyPath(before.size, verdict.size) : [];
    consistency.push(await trees.hashesOf(shard, path));
    const problem = consistencyProblem(before, verdict, consistency[shard]);
    if (problem) return failing(problem);
  }
  const events = heads.reduce((total, { size }) => total + size, 0);
  return {
    valid: true,
    events,
    checkpoint: signer.sign(trees.uuid, heads),
    consistency: earlier && consistency,
  };
}
