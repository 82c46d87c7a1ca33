import { type CreateTarget, type Operation, placeOperations, type ShardBatch, TargetResolver } from '#bulk';
import { AnnalError, type ErrorDescription, isAnnalError, isPassing } from '#errors';
import type { Clock, Rejection } from '#events';
import { checkBlocks, type MetadataView } from '#metadata';
import { INBOX_PRODUCER, type WriteResult } from '#shard';
import type { ShardClient } from '#shard-client';
import type { Batch } from './position';
import type { Order } from './read-message';
import { type RecordedTarget, recordTargets, restoreTargets } from './recorded-targets';
import { rejectionsOf } from './rejections';

export interface WriterParts {
  metadata: MetadataView;
  clock: Clock;
  shards: Pick<ShardClient, 'write'>;
  createTarget: CreateTarget;
}

/** Milliseconds to wait for a shard that is away before that is reported. The batch is then tried again. */
const SHARD_PATIENCE_MS = 10_000;

const operationsOf = (orders: readonly Order[]): Operation[] =>
  orders.flatMap(({ operations }) => operations);

/** The writes keep their item numbers, by which a shard knows them again. */
function fromItem(batches: ShardBatch[], first: number): ShardBatch[] {
  if (first === 0) return batches;
  return batches
    .map((part) => ({ ...part, writes: part.writes.filter(({ item }) => item >= first) }))
    .filter(({ writes }) => writes.length > 0);
}

/** Takes the messages of a batch to their shards. Whatever it throws is a reason to wait and try again. */
export class BatchWriter {
  constructor(
    private readonly parts: WriterParts,
    private readonly signal: AbortSignal,
  ) {}

  /** Finds the index behind each name, and creates those that are missing. */
  async plan(orders: readonly Order[]): Promise<RecordedTarget[]> {
    const { metadata, clock, createTarget } = this.parts;
    const operations = operationsOf(orders);
    const resolver = new TargetResolver(metadata, clock, (name) => {
      const { actor, reason } = operations.find(({ target }) => target === name)!.write;
      return createTarget(name, { actor: this.recorded(actor), reason });
    });
    const targets = await resolver.resolve(operations, {});
    // A block on the whole cluster is no fault of any message.
    checkBlocks(metadata.current, [], 'write');
    return recordTargets(targets);
  }

  /** Gives the messages that were refused, in whole or in part. Those up to the sequence `settled` are not sent. */
  async write(batch: Batch, orders: readonly Order[], settled: number): Promise<Rejection[]> {
    const targets = restoreTargets(batch.targets, this.parts.metadata.current);
    const { batches, outcomes } = placeOperations(operationsOf(orders), targets);
    const errors = Array.from(outcomes, (outcome): ErrorDescription | undefined => outcome?.error);
    const firstItem = operationsOf(orders.filter(({ message }) => message.sequence <= settled)).length;
    const deliveries = fromItem(batches, firstItem).map(async (part) => {
      for (const [place, result] of (await this.send(batch.command, part)).entries()) {
        if (!('error' in result)) continue;
        if (isPassing(result.error)) throw AnnalError.from(result.error);
        errors[part.writes[place].item] = result.error;
      }
    });
    for (const delivery of await Promise.allSettled(deliveries)) {
      if (delivery.status === 'rejected') throw delivery.reason;
    }
    return rejectionsOf(orders, errors);
  }

  /** With keys on, an actor is proven. A producer's is only claimed, and must not pass for a key's. */
  private recorded(claimed: string | undefined): string | undefined {
    return this.parts.metadata.current.apiKeys ? `nats:${claimed ?? ''}` : claimed;
  }

  private async send(sequence: number, { index, shard, writes }: ShardBatch): Promise<WriteResult[]> {
    const attributed = this.parts.metadata.current.apiKeys
      ? writes.map((write) => ({ ...write, actor: this.recorded(write.actor) }))
      : writes;
    const command = { id: { producer: INBOX_PRODUCER, sequence }, writes: attributed };
    try {
      return await this.parts.shards.write(index, shard, command, {
        signal: this.signal,
        patienceMs: SHARD_PATIENCE_MS,
      });
    } catch (error) {
      if (!isAnnalError(error, 'index_not_found_exception')) throw error;
      const refusal = { error: AnnalError.describe(error) };
      return writes.map(() => refusal);
    }
  }
}
