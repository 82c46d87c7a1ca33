export { noArchive } from './ageing/archive';
export type { Archive } from './ageing/archive';
export { commitOfGeneration, openSegments, rebuildGeneration } from './ageing/generation-files';
export type { SegmentListing } from './ageing/served-segments';
export type { CommandId, Precondition, Write, WriteCommand, WriteResult, Written } from './commands';
export type { FileCopy, FileCopyOptions, ShardResources } from './file-copy';
export { inlineJobs, WorkerJobs } from './jobs/job-runner';
export type { MountFiles } from './mount/mount-files';
export { MountedShard } from './mount/mounted-shard';
export { notAvailable } from './not-available';
export { firstSeqNoSince } from './read/first-since';
export { routedIds } from './read/routed-ids';
export { SourceTally } from './read/source-tally';
export type {
  ChangePage,
  ChangesRequest,
  DocumentLookup,
  DocumentVersion,
  EventPage,
  EventsRequest,
  Expiry,
  HistoryPage,
  HistoryRequest,
  ReadScope,
  TreeHead,
} from './reads';
export { Replica } from './replica';
export { Shard } from './shard';
export { isCorruption, ShardCopy } from './shard-copy';
export type { Base } from './state/base';
export { BufferBudget } from './state/buffer-budget';
export { INBOX_PRODUCER } from './state/command-memory';
export { FileSeed } from './state/file-seed';
export type { Seed, SeedEvent } from './state/seed';
export { sizeOf } from './statistics';
export type { SegmentStatistics, ShardStatistics } from './statistics';
export { COMMIT_FILE, filesOf, isShardFile, segmentFile } from './store/commit';
export type { Commit } from './store/commit';
export type { HeldCommit, HeldFile } from './store/held-commit';
export { copyFromPeer } from './store/peer-files';
export type { CommitListing, Peer } from './store/peer-files';
export type { ShardDirectory } from './store/shard-directory';
export { readCommit, StoredShard } from './store/stored-shard';
export type { CommitFiles } from './store/stored-shard';
export type { ShardVerdict } from './verify/findings';
