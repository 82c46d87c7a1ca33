import type { Micros } from '#events';
import type { SnapshotReference } from './repository';

/** A new index takes the events of another, up to a time. The field names are those in the log. */
export interface FromIndex {
  from: 'index';
  index: string;
  uuid: string;
  until: Micros;
  /** Each source shard's size and Merkle root, where the copy takes all of it. */
  trees?: { size: number; root: string }[];
}

/** A new index takes the events of one in a snapshot. */
export interface FromSnapshot extends SnapshotReference {
  from: 'snapshot';
  /** Its name in the snapshot. */
  index: string;
  /** The time up to which each shard was saved, or null for one that begins empty. */
  shards_until: (Micros | null)[];
  as_of?: Micros;
}

/** Where a new index gets its first events. Its shards append them to their own logs before they start. */
export type Filling = (FromIndex | FromSnapshot) & {
  /** Why it was given up. The index then has no shard on any node, and never will. */
  failure?: string;
};
