/** Milliseconds on the test's own monotonic clock. */
export interface Span {
  start: number;
  end: number;
}

/** Each write has a value of its own, and is conditional on the version that its client saw last. */
export interface RecordedWrite extends Span {
  id: string;
  value: string;
  /** 0 for a create. */
  expectedVersion: number;
  /** `unknown`: no answer said what became of it. */
  outcome: 'acknowledged' | 'conflict' | 'unknown';
  version?: number;
}

export interface RecordedRead extends Span {
  id: string;
  /** 0 if there was no such document. */
  version: number;
  value?: string;
}

export interface RecordedPastRead {
  asOf: string;
  /** `id=value` of each hit, in the order of the hits. */
  hits: string[];
}

export interface StoredVersion {
  version: number;
  value: string;
  recordedAt: string;
}

/** All that clients asked and were told. */
export class History {
  readonly writes: RecordedWrite[] = [];
  readonly reads: RecordedRead[] = [];
  readonly pastReads: RecordedPastRead[] = [];
  /** Requests that were neither carried out nor refused for a conflict. */
  readonly failures: string[] = [];
}
