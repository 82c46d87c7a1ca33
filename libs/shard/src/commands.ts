import type { ErrorDescription } from '#errors';
import type { Micros } from '#events';
import type { Long } from '#json';

/** What makes a command the same command when it is sent again. */
export interface CommandId {
  /** Letters, digits, `-` and `_`. A gateway picks a random one each time it starts. */
  producer: string;
  /** Higher for each new command of the producer. */
  sequence: number;
}

export type Precondition =
  | { kind: 'seq_no'; seqNo: number; primaryTerm: number }
  | { kind: 'external' | 'external_gte'; version: Long };

interface WriteTarget {
  id: string;
  routing?: string;
  precondition?: Precondition;
  /** In place of the command's. */
  actor?: string;
  reason?: string;
  /** Its number in the command, ascending. Default: its place in `writes`. */
  item?: number;
}

/** Sources are JSON text as it was sent. The shard parses them, so a bad one fails alone. */
export type Write = WriteTarget &
  (
    | { action: 'index' | 'create'; source: string }
    | { action: 'delete' }
    /** With no `upsert`, a missing document is an error. For `doc_as_upsert` it is `doc` again. */
    | { action: 'update'; doc?: string; upsert?: string; detectNoop: boolean; returnSource?: boolean }
    | { action: 'revert'; to: { version: Long } | { asOf: Micros } }
  );

export interface WriteCommand {
  id: CommandId;
  /** Set when the same command may have been sent before. */
  retry?: boolean;
  actor?: string;
  reason?: string;
  writes: Write[];
}

/** For a no-op, the numbers are those of the version that stays current. */
export interface Written {
  result: 'created' | 'updated' | 'deleted' | 'not_found' | 'noop';
  version: Long;
  seqNo: number;
  /** The writer's epoch. */
  primaryTerm: number;
  recordedAt: Micros;
  /** Where `returnSource` asked for it. */
  source?: string;
}

export type WriteResult = Written | { error: ErrorDescription };
