export { formatMicros, millisOf, systemClock } from './clock';
export type { Clock, Micros } from './clock';
export { decodeEvent, encodeEvent } from './document-event';
export type { DocumentEvent, Operation } from './document-event';
export { EventLog, LOG_FORMAT } from './event-log';
export type { AppendOptions, LogBatch, LogStream, ReadOptions } from './event-log';
export type { IndexDefinition, Settings } from './index-definition';
export { batchTooLarge, logConflict, logCorrupt, logMissing, logRejected } from './log-errors';
export { MemoryEventLog } from './memory-event-log';
export {
  decodeRecord,
  encodeRecord,
  isControlRecord,
  isDocumentEvent,
  isEventLine,
  linesOf,
} from './shard-record';
export type { ControlRecord, ShardRecord } from './shard-record';
export { KeyValueStore } from './key-value-store';
export type { StoredEntry } from './key-value-store';
export { encodeExpired, expiredLeafOf, isExpired, leafOf, seqNoOf } from './leaf';
export { Inbox, INBOX_HEADERS, INBOX_SUBJECTS, isRejectionHeader, isSubjectPart } from './inbox';
export type {
  InboxLimits,
  InboxMessage,
  InboxReader,
  InboxState,
  RejectedMessage,
  RejectedPage,
  RejectedRequest,
  Rejection,
} from './inbox';
export { LEASE_MS } from './lease';
export type { Lease } from './lease';
export { historyExpired } from './history-expired';
