import type { Micros } from '#events';

/** A new index takes the events of another, up to a time. The field names are those in the log. */
export interface FromIndex {
  from: 'index';
  index: string;
  uuid: string;
  until: Micros;
  /** Each source shard's size and Merkle root, where the copy takes all of it. */
  trees?: { size: number; root: string }[];
}

/** Where a new index gets its first events. Its shards append them to their own logs before they start. */
export type Filling = FromIndex;
