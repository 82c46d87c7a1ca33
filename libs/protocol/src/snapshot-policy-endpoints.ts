import { endpoint } from '#transport';
import type { Submission } from './controller-endpoints';

/** Starts a policy's snapshot now, and gives its name. */
export const ExecuteSnapshotPolicy = endpoint<Submission & { id: string }, string>(
  'controller.execute-snapshot-policy',
);

/** Deletes the snapshots that their policies give up, and answers when they are gone. */
export const ExecuteRetention = endpoint<Submission, { metadataVersion: number }>(
  'controller.execute-retention',
);
