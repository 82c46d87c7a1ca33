export type { CommandId, Precondition, Write, WriteCommand, WriteResult, Written } from './commands';
export type { DocumentLookup, DocumentVersion, HistoryPage, HistoryRequest, ReadScope } from './reads';
export type { ShardStatistics } from './statistics';
