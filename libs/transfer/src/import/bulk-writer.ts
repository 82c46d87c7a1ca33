import type { Operation } from '../operation';
import { RequestFailed } from '../rest-client';
import type { Refusal } from './bulk-request';

/** Records and characters in one request: enough to spread the cost of a sync, and small beside any limit. */
const BATCH_RECORDS = 5_000;
const BATCH_LENGTH = 2 * 1024 * 1024;
/** Refusals with no success at all, after which the fault is taken to be the index's and not the records'. */
const HOPELESS_REFUSALS = 100;

export interface Tally {
  written: number;
  refused: number;
}

/** An import that ended early. The first `written + refused` records after those skipped are dealt with. */
export class ImportStopped extends Error {
  constructor(
    override readonly cause: unknown,
    readonly tally: Tally,
    /** The records right after those, which the server may or may not have written. */
    readonly inDoubt?: { records: number; firstLine: number; lastLine: number },
  ) {
    super('the import stopped');
  }
}

export interface WriterListener {
  onRefusal(refusal: Refusal): void;
  onWritten(tally: Tally): void;
}

/**
 * Sends one request at a time, which keeps each id's versions in order and makes "how far did it get" one
 * number. What is added meanwhile forms the next request, so a slow pipe is written as it arrives.
 */
export class BulkWriter {
  readonly tally: Tally = { written: 0, refused: 0 };
  private pending: Operation[] = [];
  private pendingLength = 0;
  private sending?: Promise<void>;
  private failure?: ImportStopped;

  constructor(
    private readonly write: (batch: Operation[]) => Promise<Refusal[]>,
    private readonly listener: WriterListener,
  ) {}

  /** Waits while the next request is full. Throws `ImportStopped` if an earlier one failed. */
  async add(operation: Operation): Promise<void> {
    while (this.sending && (this.pending.length >= BATCH_RECORDS || this.pendingLength >= BATCH_LENGTH)) {
      await this.sending;
    }
    if (this.failure) throw this.failure;
    this.pending.push(operation);
    this.pendingLength += operation.body?.length ?? 0;
    this.sending ??= this.sendPending();
  }

  /** Waits until all that was added is dealt with. */
  async finish(): Promise<void> {
    while (this.sending) await this.sending;
    if (this.failure) throw this.failure;
  }

  private async sendPending(): Promise<void> {
    // The records that were read together with the first get to join it.
    await new Promise(setImmediate);
    const batch = this.pending;
    this.pending = [];
    this.pendingLength = 0;
    try {
      this.record(batch, await this.write(batch));
    } catch (error) {
      const lines = {
        records: batch.length,
        firstLine: batch[0].line,
        lastLine: batch[batch.length - 1].line,
      };
      const inDoubt = !(error instanceof RequestFailed) || error.inDoubt;
      this.failure = new ImportStopped(error, this.tally, inDoubt ? lines : undefined);
    }
    this.sending = this.pending.length > 0 && !this.failure ? this.sendPending() : undefined;
  }

  private record(batch: Operation[], refusals: Refusal[]): void {
    if (refusals.length === batch.length && refusals.length >= HOPELESS_REFUSALS) {
      const [{ line, reason }] = refusals;
      throw new RequestFailed(
        `${batch.length} records in a row were refused, from line ${line}: ${reason}`,
        false,
      );
    }
    for (const refusal of refusals) this.listener.onRefusal(refusal);
    this.tally.refused += refusals.length;
    this.tally.written += batch.length - refusals.length;
    this.listener.onWritten(this.tally);
  }
}
