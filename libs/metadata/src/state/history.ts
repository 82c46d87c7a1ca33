import type { Micros } from '#events';
import type { SnapshotReference } from './repository';

// The field names here are those in the log and in a repository.

/** Marks the index that holds the versions of its parent which were superseded after one time, up to another. */
export interface Generation {
  /** The parent's uuid. */
  parent: string;
  /** From 1. */
  number: number;
  after: Micros;
  until: Micros;
}

/** The snapshot in which the generation that was sealed at `until` lies. */
export interface GenerationPointer extends SnapshotReference {
  until: Micros;
}

/** How an index's history has aged. */
export interface HistoryState {
  /** The last generation that was sealed, whether or not it still exists. */
  last?: Pick<Generation, 'number' | 'until'>;
  /** The earliest time that is still whole, or 0: what was superseded by then has been deleted. */
  horizon: Micros;
  /** For an index that is mounted or being restored, the other snapshots that its own points to. */
  pointers?: GenerationPointer[];
}

/** A snapshot that stands in for the start of an index's log. */
export interface Trim extends SnapshotReference {
  /** For each shard, the batch of the log that the snapshot's commit had reached. */
  positions: number[];
  pointers: GenerationPointer[];
}
