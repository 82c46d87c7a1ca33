import type { IndexDefinition, Micros } from '#events';
import type { RestoreOrder, RunningSnapshot, SnapshotOrder, SnapshotReference } from '#metadata';
import type { BlobTask, Registration, TaskOutcome } from '#repositories';
import type {
  BriefSnapshotInfo,
  IntegrityReport,
  SavedShard,
  SnapshotInfo,
  SnapshotStatus,
  Sweep,
  UploadProgress,
} from '#snapshots';
import { endpoint } from '#transport';
import type { Outcome, Submission } from './controller-endpoints';
import type { ToShard } from './shard-endpoints';

type InRepository<Request = unknown> = Submission & Request & { repository: string };

/** With `verify`, a repository that some node cannot use is not registered. */
export const PutRepository = endpoint<Submission & { registration: Registration; verify: boolean }, void>(
  'controller.put-repository',
);

/** Gives the data nodes that can use it, which are all of them. */
export const VerifyRepository = endpoint<InRepository, string[]>('controller.verify-repository');

export const CleanUpRepository = endpoint<InRepository, Sweep>('controller.clean-up-repository');

export const VerifyIntegrity = endpoint<
  InRepository<{ contents: boolean; maxBytesPerSecond?: number }>,
  IntegrityReport
>('controller.verify-integrity');

/** Answers once each shard has fixed what the snapshot will hold. */
export const CreateSnapshot = endpoint<Submission & { order: SnapshotOrder }, RunningSnapshot>(
  'controller.create-snapshot',
);

export const CloneSnapshot = endpoint<
  InRepository<{ source: string; target: string; indices: string[]; ignoreUnavailable?: boolean }>,
  RunningSnapshot
>('controller.clone-snapshot');

/** Answers once the snapshot has ended. */
export const AwaitSnapshot = endpoint<Submission & { snapshot: SnapshotReference }, SnapshotInfo>(
  'controller.await-snapshot',
);

export const DeleteSnapshots = endpoint<InRepository<{ names: string[] }>, void>(
  'controller.delete-snapshots',
);

export interface SnapshotQuery {
  /** Names and patterns, with commas between. */
  repository: string;
  /** Names and patterns, `_all` or `_current`. Default: all. */
  names?: string[];
  /** Whether a snapshot that is missing or cannot be read is passed over. */
  ignoreUnavailable?: boolean;
}

export const ListSnapshots = endpoint<Submission & SnapshotQuery, SnapshotInfo[]>(
  'controller.list-snapshots',
);

/** It reads the catalogs alone. */
export const ListSnapshotsBriefly = endpoint<Submission & SnapshotQuery, BriefSnapshotInfo[]>(
  'controller.list-snapshots-briefly',
);

export const GetSnapshotStatus = endpoint<Submission & SnapshotQuery, SnapshotStatus[]>(
  'controller.snapshot-status',
);

/** Answers with the `restore_started` event, and waits for no shard. */
export const RestoreSnapshot = endpoint<InRepository<{ snapshot: string; order: RestoreOrder }>, Outcome>(
  'controller.restore-snapshot',
);

/** `probe` is a blob that the controller has written, unless the repository is read-only. */
export const ProbeRepository = endpoint<{ registration: Registration; probe?: string }, void>(
  'node.probe-repository',
);

/** One step of a repository's analysis. */
export const TestBlob = endpoint<{ registration: Registration; task: BlobTask }, TaskOutcome>(
  'node.test-blob',
);

/** Fixes the commit that a running snapshot, named by its uuid, will upload. */
export const HoldShard = endpoint<ToShard<{ snapshot: string }>, void>('shard.hold');

export interface UploadedShard {
  saved: SavedShard;
  definition: IndexDefinition;
}

/** A node that no longer holds a commit for the snapshot takes the present one. */
export const UploadShard = endpoint<ToShard<{ snapshot: string; previous?: SavedShard }>, UploadedShard>(
  'shard.upload',
);

export const GetUploads = endpoint<
  { snapshot: string },
  { uuid: string; shard: number; progress: UploadProgress }[]
>('node.uploads');

/** How a copy of a shard came to open on its node, or how far it has come. */
export interface Recovery {
  uuid: string;
  shard: number;
  type: 'EMPTY_STORE' | 'EXISTING_STORE' | 'LOCAL_SHARDS' | 'SNAPSHOT' | 'PEER';
  stage: 'INIT' | 'INDEX' | 'TRANSLOG' | 'DONE';
  startedAt: Micros;
  endedAt?: Micros;
  source?: { repository: string; snapshot: string; index: string };
  /** The node of the primary that a replica begins from. */
  peer?: string;
  /** The files to download, with the bytes of each that are here. */
  files: { name: string; size: number; recovered: number }[];
  downloadedAt?: Micros;
  throttledMs: number;
  /** The events to replay from the log, or to write into it. */
  events: { total: number; recovered: number };
}

export const GetRecoveries = endpoint<{ uuids: string[] }, Recovery[]>('node.recoveries');
