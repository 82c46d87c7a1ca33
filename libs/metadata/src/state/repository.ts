import type { Micros } from '#events';
import type { JsonObject } from '#json';
import type { PolicyRun } from './snapshot-policy';

/** Here and below, the field names are those in the log. */
export interface RepositoryMetadata {
  name: string;
  type: string;
  /** Never a credential: those are node settings. */
  settings: Readonly<Record<string, string>>;
  /** New with each registration. It signs the catalogs that are written through this one. */
  writer: string;
  /** The generation of the catalog that it took over from another writer. Unset until it has looked. */
  adopted?: number;
}

/** How an event names a snapshot. */
export interface SnapshotReference {
  repository: string;
  snapshot: string;
  uuid: string;
}

/** A snapshot that is being taken or cloned. Once it has ended, only its repository knows of it. */
export interface RunningSnapshot extends SnapshotReference {
  started_at: Micros;
  indices: { index: string; uuid: string; shards: number }[];
  data_streams: string[];
  include_global_state: boolean;
  partial: boolean;
  metadata?: JsonObject;
  clone_of?: SnapshotReference;
  policy?: PolicyRun;
}

/** What the cluster is doing to snapshots. The maps are keyed by a snapshot's uuid. */
export interface SnapshotWork {
  readonly running: ReadonlyMap<string, RunningSnapshot>;
  readonly deleting: ReadonlyMap<string, SnapshotReference>;
  /** The uuids of those deleted last, so that nothing comes to rely on one that it read just before. */
  readonly graveyard: readonly string[];
}
