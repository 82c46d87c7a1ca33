import { AnnalError } from '#errors';
import { horizonOf } from '../history/generations';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { RepositoryMetadata, SnapshotReference } from '../state/repository';
import { repositoryOf, snapshotMissing, workIn } from './lookup';

type Place = Pick<RepositoryMetadata, 'type' | 'settings'>;

/** Something that needs a snapshot to stay, and its repository to stay registered where it is. */
export interface Pin {
  snapshot: SnapshotReference;
  /** Ends the sentence "it is needed by", and says how to lift the pin. */
  holder: string;
  /** Whether it ends by itself. */
  passing?: boolean;
}

/** Every kind of thing that pins snapshots. */
const PIN_SOURCES: ((metadata: ClusterMetadata) => Pin[])[] = [
  clonePins,
  restorePins,
  mountPins,
  pointerPins,
  trimPins,
];

/** The settings that say how a repository is used, and not where it is. */
const USAGE_SETTINGS = [
  'readonly',
  'compress',
  'chunk_size',
  'max_snapshot_bytes_per_sec',
  'max_restore_bytes_per_sec',
];

export function pinsOf(metadata: ClusterMetadata): Pin[] {
  return PIN_SOURCES.flatMap((source) => source(metadata));
}

/** Every deletion of a snapshot passes through here. It goes by uuid, since a place can be registered twice. */
export function checkSnapshotDeletable(
  metadata: ClusterMetadata,
  { snapshot, uuid }: SnapshotReference,
): void {
  const pins = pinsOf(metadata).filter((pin) => pin.snapshot.uuid === uuid);
  if (pins.length === 0) return;
  const type = pins.every((pin) => pin.passing)
    ? 'concurrent_snapshot_execution_exception'
    : 'snapshot_in_use_deletion_exception';
  throw new AnnalError(
    type,
    `the snapshot [${snapshot}] cannot be deleted: it is needed by ${holdersOf(pins)}`,
  );
}

/** Every unregistering of a repository passes through here, and with `next` every new registration of its name. */
export function checkRepositoryChangeable(metadata: ClusterMetadata, name: string, next?: Place): void {
  const refuse = (problem: string): never => {
    const reason = `the repository [${name}] cannot be ${next ? 'changed' : 'unregistered'}: ${problem}`;
    throw new AnnalError('repository_conflict_exception', reason);
  };
  const busy = workIn(metadata, name);
  if (busy) refuse(`it is in use for the snapshot [${busy.snapshot}]; wait for that to end`);
  if (next && placeOf(next) === placeOf(metadata.repositories.get(name)!)) return;
  const pins = pinsOf(metadata).filter((pin) => pin.snapshot.repository === name);
  if (pins.length > 0) refuse(`it is needed by ${holdersOf(pins)}`);
}

/** A command that makes a pin calls this, so that the snapshot cannot have gone since it was read. */
export function checkSnapshotPinnable(metadata: ClusterMetadata, reference: SnapshotReference): void {
  repositoryOf(metadata, reference.repository);
  const { deleting, graveyard } = metadata.snapshots;
  if (deleting.has(reference.uuid) || graveyard.includes(reference.uuid)) {
    throw snapshotMissing(reference.repository, reference.snapshot);
  }
}

function clonePins({ snapshots }: ClusterMetadata): Pin[] {
  return [...snapshots.running.values()].flatMap(({ snapshot, clone_of: source }) =>
    source
      ? { snapshot: source, holder: `its clone [${snapshot}], until that is complete`, passing: true }
      : [],
  );
}

function restorePins({ indices }: ClusterMetadata): Pin[] {
  return [...indices.values()].flatMap(({ name, filling }) => {
    if (filling?.from !== 'snapshot' || filling.failure !== undefined) return [];
    return {
      snapshot: filling,
      holder: `the restore of [${name}]; wait, or delete that index`,
      passing: true,
    };
  });
}

function mountPins({ indices }: ClusterMetadata): Pin[] {
  return [...indices.values()].flatMap(({ name, mount }) =>
    mount ? { snapshot: mount, holder: `the mounted index [${name}]; delete that index first` } : [],
  );
}

function pointerPins({ indices }: ClusterMetadata): Pin[] {
  return [...indices.values()].flatMap(({ name, history }) =>
    (history?.pointers ?? []).map((snapshot) => ({
      snapshot,
      holder: `the history of [${name}]; delete that index first`,
    })),
  );
}

/** A rebuild has no use for a generation that has since been deleted. */
function trimPins({ indices }: ClusterMetadata): Pin[] {
  return [...indices.values()].flatMap((index) => {
    if (!index.trim) return [];
    const holder = `the trimmed log of [${index.name}]; trim that to a later snapshot, or delete the index`;
    const pointers = index.trim.pointers.filter(({ until }) => until > horizonOf(index));
    return [index.trim, ...pointers].map((snapshot) => ({ snapshot, holder }));
  });
}

function holdersOf(pins: Pin[]): string {
  return pins.map(({ holder }) => holder).join('; and by ');
}

function placeOf({ type, settings }: Place): string {
  const entries = Object.entries(settings).filter(([name]) => !USAGE_SETTINGS.includes(name));
  return JSON.stringify([type, entries.sort()]);
}
