export type { CommandId, Precondition, Write, WriteCommand, WriteResult, Written } from './commands';
export type {
  DocumentLookup,
  DocumentVersion,
  Expiry,
  HistoryPage,
  HistoryRequest,
  ReadScope,
} from './reads';
export { sizeOf } from './statistics';
export type { SegmentStatistics, ShardStatistics } from './statistics';
export { inlineJobs, WorkerJobs } from './jobs/job-runner';
export { notAvailable } from './not-available';
export { viewOfDocuments } from './read/view-of-documents';
export { Shard } from './shard';
export { isCorruption, ShardCopy } from './shard-copy';
export type { ShardOptions } from './shard';
export type { FileCopy, FileCopyOptions, ShardResources } from './file-copy';
export { Replica } from './replica';
export type { CommitListing, Peer } from './store/peer-files';
export { BufferBudget } from './state/buffer-budget';
export { COMMIT_FILE } from './store/commit';
export { routedIds } from './read/routed-ids';
export type { EventPage, EventsRequest, TreeHead } from './reads';
export type { Seed, SeedEvent } from './state/seed';
export type { Commit } from './store/commit';
export { readCommit, StoredShard } from './store/stored-shard';
export type { CommitFiles } from './store/stored-shard';
export type { ChangePage, ChangesRequest } from './reads';
export { INBOX_PRODUCER } from './state/command-memory';
export { firstSeqNoSince } from './read/first-since';
export type { ShardVerdict } from './verify/findings';
export { FileSeed } from './state/file-seed';
export type { HeldCommit, HeldFile } from './store/held-commit';
export { noArchive } from './ageing/archive';
export type { Archive } from './ageing/archive';
export { filesOf } from './store/commit';
export { MountedShard } from './mount/mounted-shard';
export type { MountFiles } from './mount/mount-files';
export { commitOfGeneration, openSegments, rebuildGeneration } from './ageing/generation-files';
export type { SegmentListing } from './ageing/served-segments';
export type { Base } from './state/base';
export { segmentFile } from './store/commit';
export { copyFromPeer } from './store/peer-files';
export type { ShardDirectory } from './store/shard-directory';
export { SourceTally } from './read/source-tally';
