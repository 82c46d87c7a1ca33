import type { SnapshotReference } from './repository';

export const MOUNT_STORAGES = ['full_copy', 'shared_cache'] as const;

export type MountStorage = (typeof MOUNT_STORAGES)[number];

/** All that a mounted index is: a pointer into a snapshot. The field names are those in the log. */
export interface Mount extends SnapshotReference {
  /** Its name in the snapshot. */
  index: string;
  storage: MountStorage;
  /** Whether lifecycle took the snapshot for this index, and so may delete it with the index. */
  owns_snapshot?: boolean;
}
