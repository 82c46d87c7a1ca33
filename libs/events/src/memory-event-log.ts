import { EventLog, type LogBatch, type LogStream, type ReadOptions } from './event-log';
import type { Lease } from './lease';
import { batchTooLarge, logConflict, logCorrupt, logMissing } from './log-errors';

export interface MemoryLogOptions {
  /** Default: true. */
  exclusive?: boolean;
  /** Default: 8 MB. */
  maxBatchBytes?: number;
}

const METADATA = 'metadata';

class StoredBatches {
  readonly payloads: Buffer[] = [];
  firstKept = 1;
  private readonly waiting = new Set<() => void>();

  /** Resolves at the next `wakeReaders`, or when the signal aborts. */
  nextChange(signal?: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        this.waiting.delete(wake);
        signal?.removeEventListener('abort', wake);
        resolve();
      };
      this.waiting.add(wake);
      signal?.addEventListener('abort', wake);
    });
  }

  wakeReaders(): void {
    for (const wake of this.waiting) wake();
  }
}

class MemoryStream implements LogStream {
  constructor(
    private readonly name: string,
    private readonly streams: ReadonlyMap<string, StoredBatches>,
    readonly maxBatchBytes: number,
  ) {}

  async append(payload: Buffer, expectedSequence: number): Promise<number> {
    const stored = this.stored();
    if (payload.length > this.maxBatchBytes)
      throw batchTooLarge(this.name, payload.length, this.maxBatchBytes);
    if (stored.payloads.at(expectedSequence)?.equals(payload)) return expectedSequence + 1;
    if (stored.payloads.length !== expectedSequence) throw logConflict(this.name, expectedSequence);
    stored.payloads.push(Buffer.from(payload));
    stored.wakeReaders();
    return stored.payloads.length;
  }

  async lastSequence(): Promise<number> {
    return this.stored().payloads.length;
  }

  async *read(afterSequence: number, { follow, signal }: ReadOptions = {}): AsyncIterable<LogBatch> {
    const end = follow ? Infinity : this.stored().payloads.length;
    let sequence = afterSequence;
    while (sequence < end && !signal?.aborted) {
      const stored = this.stored();
      if (sequence + 1 < stored.firstKept) throw logCorrupt(this.name, sequence + 1, 'is missing');
      if (sequence < stored.payloads.length)
        yield { payload: stored.payloads[sequence], sequence: ++sequence };
      else await stored.nextChange(signal);
    }
    if (!follow && sequence < end) signal?.throwIfAborted();
  }

  private stored(): StoredBatches {
    const stored = this.streams.get(this.name);
    if (!stored) throw logMissing(this.name);
    return stored;
  }
}

/** A log that lasts as long as the object, for testing rules without a server. */
export class MemoryEventLog extends EventLog {
  readonly exclusive: boolean;
  private readonly maxBatchBytes: number;
  private readonly streams = new Map([[METADATA, new StoredBatches()]]);
  private readonly holders = new Map<string, string>();

  constructor({ exclusive = true, maxBatchBytes = 8 * 1024 * 1024 }: MemoryLogOptions = {}) {
    super();
    this.exclusive = exclusive;
    this.maxBatchBytes = maxBatchBytes;
  }

  metadata(): LogStream {
    return new MemoryStream(METADATA, this.streams, this.maxBatchBytes);
  }

  shard(indexUuid: string, shard: number): LogStream {
    return new MemoryStream(`${indexUuid}.${shard}`, this.streams, this.maxBatchBytes);
  }

  async createIndex(indexUuid: string, shardCount: number): Promise<void> {
    for (let shard = 0; shard < shardCount; shard++) {
      const name = `${indexUuid}.${shard}`;
      if (!this.streams.has(name)) this.streams.set(name, new StoredBatches());
    }
  }

  async deleteIndex(indexUuid: string): Promise<void> {
    for (const [name, stored] of this.streams) {
      if (!name.startsWith(`${indexUuid}.`)) continue;
      this.streams.delete(name);
      stored.wakeReaders();
    }
  }

  /** It never runs out. */
  lease(name: string, holder: string): Lease {
    const { holders } = this;
    return {
      async claim() {
        if (!holders.has(name)) holders.set(name, holder);
        return holders.get(name) === holder;
      },
      async release() {
        if (holders.get(name) === holder) holders.delete(name);
      },
    };
  }

  async trimShard(indexUuid: string, shard: number, firstKept: number): Promise<void> {
    const stored = this.streams.get(`${indexUuid}.${shard}`);
    if (stored) stored.firstKept = Math.max(stored.firstKept, firstKept);
  }

  async listIndices(): Promise<string[]> {
    const shards = [...this.streams.keys()].filter((name) => name !== METADATA);
    return [...new Set(shards.map((name) => name.split('.')[0]))];
  }
}
