import { setImmediate as nextTurn } from 'node:timers/promises';
import { leafOf } from '#events';
import {
  BLOCK_LEAVES,
  fromHex,
  Frontier,
  halvesOf,
  type Hash,
  nodeHash,
  rootOf,
  type Subtree,
  toHex,
} from '#merkle';
import type { Contents } from '../state/contents';
import type { Commit } from '../store/commit';
import { FILE_BLOCKS } from './hash-files';

const FILE_LEAVES = FILE_BLOCKS * BLOCK_LEAVES;

/**
 * The hashes of each shard's blocks that are not yet flushed, by their first leaf. They go when the commit is
 * replaced. The commit alone is no key, since all shards begin with the same one.
 */
const unflushedBlocks = new WeakMap<KeptHashes, { commit: Commit; hashes: Map<number, Hash> }>();

/** A commit, and the files of block hashes that it names. */
export interface KeptHashes {
  readonly commit: Commit;
  readHashes(file: number): Promise<Hash[]>;
}

/** A shard's Merkle tree at one moment. It takes what it can from kept hashes, and rehashes events for the rest. */
export class ShardTree {
  private readonly commit: Commit;
  private readonly flushed: Frontier;
  private readonly unflushed: Map<number, Hash>;
  private readonly files = new Map<number, Hash[]>();

  constructor(
    private readonly store: KeptHashes,
    private readonly contents: Contents,
  ) {
    this.commit = store.commit;
    this.flushed = new Frontier(this.commit.frontier);
    const known = unflushedBlocks.get(store);
    this.unflushed = known?.commit === this.commit ? known.hashes : new Map<number, Hash>();
    unflushedBlocks.set(store, { commit: this.commit, hashes: this.unflushed });
  }

  /** In hexadecimal. Each subtree must be a node of the tree at its present size or at an earlier one. */
  async hashesOf(subtrees: readonly Subtree[]): Promise<string[]> {
    const hashes: string[] = [];
    for (const subtree of subtrees) hashes.push(toHex(await this.hashOf(subtree)));
    return hashes;
  }

  private async hashOf(subtree: Subtree): Promise<Hash> {
    const kept = this.flushed.peak(subtree) ?? (await this.keptHashOf(subtree));
    if (kept !== undefined) return kept;
    const { from, to } = subtree;
    // Splitting at the flush leads to the peaks, so that the present root needs no segment.
    const reachesFlush = from < this.flushed.size && this.flushed.size <= to;
    if (to - from <= (reachesFlush ? 1 : BLOCK_LEAVES)) return this.rehash(subtree);
    const [left, right] = halvesOf(subtree);
    return nodeHash(await this.hashOf(left), await this.hashOf(right));
  }

  private async keptHashOf({ from, to }: Subtree): Promise<Hash | undefined> {
    const size = to - from;
    if (to > this.flushed.size) return size === BLOCK_LEAVES ? this.unflushed.get(from) : undefined;
    if (size === 0 || size % BLOCK_LEAVES > 0 || size > FILE_LEAVES) return undefined;
    const file = Math.floor(from / FILE_LEAVES);
    if (size === FILE_LEAVES) return fromHex(this.commit.hashes[file]);
    if (!this.files.has(file)) this.files.set(file, await this.store.readHashes(file));
    const first = (from % FILE_LEAVES) / BLOCK_LEAVES;
    return rootOf(this.files.get(file)!, first, first + size / BLOCK_LEAVES);
  }

  private async rehash(subtree: Subtree): Promise<Hash> {
    const hash = rootOf(await this.leavesOf(subtree));
    if (subtree.to - subtree.from < BLOCK_LEAVES) return hash;
    this.unflushed.set(subtree.from, hash);
    await nextTurn();
    return hash;
  }

  /** The one source of leaf hashes. */
  private async leavesOf({ from, to }: Subtree): Promise<Hash[]> {
    const leaves: Hash[] = [];
    for (const place of await this.contents.placesOf(from, to, true))
      leaves.push(leafOf(await this.contents.line(place)));
    return leaves;
  }
}
