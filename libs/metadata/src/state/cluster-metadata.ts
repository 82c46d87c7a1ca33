import type { Micros, Settings } from '#events';
import type { ApiKey, Clearance } from './api-key';
import type { DataStream } from './data-stream';
import type { IndexMetadata } from './index-metadata';
import type { RepositoryMetadata, SnapshotWork } from './repository';
import type { StoredPolicy } from './lifecycle';
import type { ComponentTemplate, IndexTemplate, LegacyTemplate } from './templates';
import { NEW_SNAPSHOT_LIFECYCLE, type SnapshotLifecycle, type StoredSnapshotPolicy } from './snapshot-policy';

/** What a data node says of itself when it joins. The field names are those in the log. */
export interface NodeRegistration {
  name: string;
  roles: readonly string[];
  attributes: Readonly<Record<string, string>>;
  host?: string;
  ip?: string;
}

export type Watermark = 'low' | 'high' | 'flood_stage';

export interface NodeMetadata extends NodeRegistration {
  /** Set while it hands its shards over before shutting down. */
  leaving?: boolean;
  /** The highest that its disk is past. */
  watermark?: Watermark;
}

export interface Departure {
  time: Micros;
  /** Whether it said that it was leaving, and so is likely to be back soon. */
  wasAnnounced: boolean;
}

export interface ClusterSettings {
  persistent: Settings;
  transient: Settings;
}

/** What the events of the metadata stream add up to. It is never changed in place. Every map is keyed by name. */
export interface ClusterMetadata {
  /** The sequence of the last event in the log, or 0. */
  readonly version: number;
  /** The stamp of the last event. */
  readonly time: Micros;
  /** Unset until a controller has run. */
  readonly clusterUuid?: string;
  /** The name on the bus of the controller that took the lease last. Unset where the log has only one writer. */
  readonly controller?: string;
  readonly settings: ClusterSettings;
  /** The data nodes that have registered and not fallen silent. */
  readonly nodes: ReadonlyMap<string, NodeMetadata>;
  /** The nodes that have left and not come back. */
  readonly departures: ReadonlyMap<string, Departure>;
  readonly indices: ReadonlyMap<string, IndexMetadata>;
  /** The uuids of the indices deleted last, whose streams a crash may have left behind. */
  readonly graveyard: readonly string[];
  readonly repositories: ReadonlyMap<string, RepositoryMetadata>;
  readonly snapshots: SnapshotWork;
  readonly dataStreams: ReadonlyMap<string, DataStream>;
  readonly componentTemplates: ReadonlyMap<string, ComponentTemplate>;
  readonly indexTemplates: ReadonlyMap<string, IndexTemplate>;
  readonly legacyTemplates: ReadonlyMap<string, LegacyTemplate>;
  readonly lifecyclePolicies: ReadonlyMap<string, StoredPolicy>;
  readonly lifecycleStopped: boolean;
  readonly snapshotPolicies: ReadonlyMap<string, StoredSnapshotPolicy>;
  readonly snapshotLifecycle: SnapshotLifecycle;
  /** Unset until the first key is made. From then on every request needs one, also once all are revoked. */
  readonly apiKeys?: ReadonlyMap<string, ApiKey>;
  /** Set on a copy that is made for one request. Names then resolve only to what its key may use. */
  readonly clearance?: Clearance;
}

export const EMPTY_METADATA: ClusterMetadata = {
  version: 0,
  time: 0,
  settings: { persistent: {}, transient: {} },
  nodes: new Map(),
  departures: new Map(),
  indices: new Map(),
  graveyard: [],
  repositories: new Map(),
  snapshots: { running: new Map(), deleting: new Map(), graveyard: [] },
  dataStreams: new Map(),
  componentTemplates: new Map(),
  indexTemplates: new Map(),
  legacyTemplates: new Map(),
  lifecyclePolicies: new Map(),
  lifecycleStopped: false,
  snapshotPolicies: new Map(),
  snapshotLifecycle: NEW_SNAPSHOT_LIFECYCLE,
};

/** The cluster settings that users have set. A transient value hides a persistent one. */
export function clusterSettingsOf({ settings }: ClusterMetadata): Settings {
  return { ...settings.persistent, ...settings.transient };
}
