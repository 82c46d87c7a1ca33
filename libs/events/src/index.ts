export { formatMicros, systemClock } from './clock';
export type { Clock, Micros } from './clock';
export { decodeEvent, encodeEvent, OPERATIONS } from './document-event';
export type { DocumentEvent, Operation } from './document-event';
export { EventLog, LOG_FORMAT } from './event-log';
export type { AppendOptions, LogBatch, LogStream, ReadOptions } from './event-log';
export type { IndexDefinition, Settings } from './index-definition';
export { decodeRecord, encodeRecord, isControlRecord, isEventLine, linesOf } from './shard-record';
export type { ControlRecord, ShardRecord } from './shard-record';
