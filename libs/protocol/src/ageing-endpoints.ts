import type { Micros } from '#events';
import type { RolloverConditions, Trim } from '#metadata';
import type { Commit, SegmentListing } from '#shard';
import { endpoint } from '#transport';
import type { RolloverOutcome, Submission } from './controller-endpoints';
import type { ToShard } from './shard-endpoints';

/** Seals what has been superseded so far, if the conditions hold, and waits for the generation's shards. */
export const RollOverHistory = endpoint<
  Submission & { name: string; conditions: RolloverConditions; dryRun: boolean },
  RolloverOutcome
>('controller.roll-over-history');

/** Checks a snapshot of an index to its last byte, pins it, and drops the part of the log that it holds. */
export const TrimLog = endpoint<
  Submission & { name: string; repository: string; snapshot: string },
  { index: string; trim: Trim }
>('controller.trim-log');

/** A data node says that an index whose history has a policy has been written to. */
export const ReportHistoryGrowth = endpoint<{ uuid: string }, void>('controller.report-history-growth');

/** Has a shard seal a generation, and gives the commit for that to begin from, unless it has let go of it. */
export const SealGeneration = endpoint<ToShard<{ until: Micros }>, Commit | undefined>('shard.seal');

/** A generation's shard serves its segments to its parent's, which searches them with its own. */
export const ListSegments = endpoint<ToShard, SegmentListing[]>('shard.list-segments');

export const ReadSegment = endpoint<ToShard<{ name: string; offset: number; length: number }>, Uint8Array>(
  'shard.read-segment',
);
