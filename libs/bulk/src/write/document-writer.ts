import { randomBytes } from 'node:crypto';
import { AnnalError, type ErrorDescription, isAnnalError } from '#errors';
import type { CommandId, WriteResult } from '#shard';
import { type CopyCount, defaultCopyCountOf, type ShardClient } from '#shard-client';
import type { Operation, Outcome } from '../operation';
import { placeOperations, type ShardBatch } from './placement';
import type { Attribution, TargetResolver } from './target-resolver';

/** Every event carries its producer's name, so it is short: 48 bits keep apart all the starts of all gateways. */
const PRODUCER_BYTES = 6;

export interface WriteOptions extends Attribution {
  /** Milliseconds to wait for a shard that is away. */
  patienceMs?: number;
  /** How many copies of an index's shards must be active. Default: as its settings say. */
  requiredCopies?: CopyCount;
}

/** Takes operations to their shards. Each fails or succeeds alone, and those on one id keep their order. */
export class DocumentWriter {
  private readonly producer = randomBytes(PRODUCER_BYTES).toString('base64url');
  private sequence = 0;

  constructor(
    private readonly targets: TargetResolver,
    private readonly shards: ShardClient,
  ) {}

  /** Gives one outcome for each operation, in their order. */
  async write(operations: readonly Operation[], options: WriteOptions = {}): Promise<Outcome[]> {
    const targets = await this.targets.resolve(operations, options);
    const { batches, outcomes } = placeOperations(operations, targets);
    const id = { producer: this.producer, sequence: ++this.sequence };
    const delivered = batches.map(async (batch) => {
      const results = await this.send(batch, id, options);
      for (const [place, { item, routing }] of batch.writes.entries()) {
        outcomes[item] = outcomeOf(results[place], batch, routing);
      }
    });
    await Promise.all(delivered);
    return outcomes;
  }

  private async send(batch: ShardBatch, id: CommandId, options: WriteOptions): Promise<WriteResult[]> {
    const { index, shard, writes } = batch;
    const { actor, reason, patienceMs, requiredCopies: copies = defaultCopyCountOf(index) } = options;
    try {
      if (copies === 'all' || copies > 1) await this.shards.requireCopies(index, shard, copies, patienceMs);
      return await this.shards.write(index, shard, { id, actor, reason, writes }, { patienceMs });
    } catch (thrown) {
      if (!isAnnalError(thrown)) throw thrown;
      const error = AnnalError.describe(thrown);
      return writes.map(() => ({ error }));
    }
  }
}

function outcomeOf(result: WriteResult, { index, shard }: ShardBatch, routing: string | undefined): Outcome {
  if (!('error' in result)) return { written: result, index, shard, routing };
  const place = { index: index.name, shard: String(shard), index_uuid: index.uuid };
  const error: ErrorDescription = { ...result.error, ...place };
  return { error, index };
}
