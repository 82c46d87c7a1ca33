import type { Lease } from './lease';

/** The format of the log's messages. Each one carries it in a header, beside its checksum. */
export const LOG_FORMAT = 1;

/** One message of a stream: NDJSON with a final newline, already checked and decompressed. */
export interface LogBatch {
  /** From 1, without gaps. */
  sequence: number;
  payload: Buffer;
}

export interface AppendOptions {
  /** Whether a large batch is gzipped. Default: true. */
  compress?: boolean;
}

export interface ReadOptions {
  /** Waits for further batches at the end, until `signal` aborts. Default: stops at the end as it was at the start. */
  follow?: boolean;
  /** Ends a follower quietly. Any other read throws the signal's reason, as it would look whole otherwise. */
  signal?: AbortSignal;
}

/** An append-only stream. Every method fails with `log_missing_exception` if the stream does not exist. */
export interface LogStream {
  /** The largest payload that `append` takes, before compression. */
  readonly maxBatchBytes: number;

  /**
   * Appends one batch durably if the stream ends at `expectedSequence`, and gives its sequence. Repeating an
   * append that landed gives the same answer.
   * - `log_conflict_exception`: another writer got there first. The batch is not in the log.
   * - `log_rejected_exception`: the server refused, or was known to be away. The batch is not in the log.
   * - `log_unavailable_exception`: the server stopped answering. The batch may be in the log.
   */
  append(payload: Buffer, expectedSequence: number, options?: AppendOptions): Promise<number>;

  /** The sequence of the last batch, or 0, as the server sees it at some moment after this call began. */
  lastSequence(): Promise<number>;

  /**
   * The batches after a sequence, in order, with bounded read-ahead. Damage is a `log_corrupt_exception`, and a
   * batch from a newer Annal an `index_format_too_new_exception`.
   */
  read(afterSequence: number, options?: ReadOptions): AsyncIterable<LogBatch>;
}

/** The source of truth: one stream of metadata, and one for each shard. */
export abstract class EventLog {
  /** True when no other process can write, as with the embedded server. A writer then knows that it is current. */
  abstract readonly exclusive: boolean;

  abstract metadata(): LogStream;
  abstract shard(indexUuid: string, shard: number): LogStream;

  /** Creates the index's streams, where they are missing. */
  abstract createIndex(indexUuid: string, shardCount: number): Promise<void>;
  /** Deletes the index's streams, where they exist. */
  abstract deleteIndex(indexUuid: string): Promise<void>;
  /** Drops a shard's batches before `firstKept`. A read that asks for one of them then finds the log corrupt. */
  abstract trimShard(indexUuid: string, shard: number, firstKept: number): Promise<void>;
  /** The uuids that have streams. */
  abstract listIndices(): Promise<string[]>;

  /** A lease among the processes that share this log. `holder` names this one. */
  abstract lease(name: string, holder: string): Lease;
}
