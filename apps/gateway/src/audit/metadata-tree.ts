import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { Semaphore } from '#actors';
import type { TreeRoot } from '#audit';
import { isAnnalError, messageOf } from '#errors';
import { EventLog, type LogBatch } from '#events';
import { Frontier, type Subtree, toHex } from '#merkle';
import { type ClusterMetadata, decodeMetadataEvent, EMPTY_METADATA, evolve, MetadataView } from '#metadata';
import type { ShardVerdict } from '#shard';
import type { AuditedTrees } from './audited-trees';

/** The tree of the metadata stream, whose leaf `n` is the line of message `n + 1`. It is hashed from the log. */
@Injectable()
export class MetadataTree implements AuditedTrees {
  /** No index can have this uuid. */
  readonly uuid = '_metadata';
  readonly shardCount = 1;
  /** As far as the last checkpoint. */
  private readonly frontier = new Frontier();
  private readonly extending = new Semaphore(1);

  constructor(
    private readonly log: EventLog,
    private readonly view: MetadataView,
  ) {}

  head(): Promise<TreeRoot> {
    return this.extending.run(async () => {
      for await (const batch of this.log.metadata().read(this.frontier.size))
        this.frontier.append(lineOf(batch));
      return rootOf(this.frontier);
    });
  }

  async hashesOf(_shard: number, subtrees: Subtree[]): Promise<string[]> {
    const trees = subtrees.map((subtree) => ({ ...subtree, frontier: new Frontier() }));
    for await (const batch of this.log.metadata().read(0)) {
      const holder = trees.find(({ from, to }) => from < batch.sequence && batch.sequence <= to);
      holder?.frontier.append(lineOf(batch));
    }
    return trees.map(({ frontier }) => toHex(frontier.root()));
  }

  /** The log must have the root that this gateway signs, and give the metadata that it answers from. */
  async verify(_shard: number, signal: AbortSignal): Promise<ShardVerdict> {
    const rehashed = new Frontier();
    const failing = (reason: string): ShardVerdict => ({ problem: { reason } });
    try {
      const served = await this.view.fresh();
      const head = await this.head();
      let replayed: ClusterMetadata = EMPTY_METADATA;
      for await (const batch of this.log.metadata().read(0, { signal })) {
        if (batch.sequence <= head.size) rehashed.append(lineOf(batch));
        if (batch.sequence <= served.version) replayed = evolve(replayed, decodeMetadataEvent(batch.payload));
      }
      if (!isDeepStrictEqual(rootOf(rehashed), head))
        return failing(`the first ${head.size} metadata events no longer have the root that was signed`);
      return isDeepStrictEqual(replayed, served)
        ? head
        : failing('the log does not give the metadata that is in force');
    } catch (error) {
      if (signal.aborted || isAnnalError(error, 'log_unavailable_exception')) throw error;
      return failing(`the metadata log cannot be replayed: ${messageOf(error)}`);
    }
  }
}

function lineOf({ payload }: LogBatch): Buffer {
  return payload.subarray(0, -1);
}

function rootOf(frontier: Frontier): TreeRoot {
  return { size: frontier.size, root: toHex(frontier.root()) };
}
