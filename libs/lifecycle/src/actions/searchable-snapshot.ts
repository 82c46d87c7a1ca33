import { illegalArgument } from '#errors';
import { formatMicros } from '#events';
import {
  applyChange,
  type IndexMetadata,
  type Mount,
  MOUNT_TIERS,
  type MountStorage,
  replaceByMount,
  repositoryOf,
} from '#metadata';
import type { PhaseName } from '../policies/phases';
import { originOf } from '../progress/age';
import {
  type Action,
  END_OF_ACTION,
  type NamedSnapshot,
  type Outcome,
  type Situation,
  type Step,
  type Wait,
} from './action';
import { awaitRelease } from './release';
import { attemptOf, blockWrites, checkNotWriteIndex, isWriteBlocked } from './shared-steps';

interface Options {
  snapshot_repository: string;
  force_merge_index: boolean;
}

const FIRST_STEP = 'branch-check-prerequisites';
const MOUNT_STEP = 'mount-snapshot';
const PREFIXES: Record<MountStorage, string> = { full_copy: 'restored-', shared_cache: 'partial-' };
/** Hexadecimal digits in a snapshot's name that keep it apart from every other, also from other clusters' own. */
const ATTEMPT_DIGITS = 12;
/** Characters of the index's name that a snapshot's takes, so that it stays within the limit on names. */
const NAME_CHARACTERS = 50;

export const searchableSnapshot: Action<Options> = {
  phases: ['hot', 'cold', 'frozen'],
  followsRollover: true,
  parse: (options) => ({
    snapshot_repository: options.string('snapshot_repository') || options.missing('snapshot_repository'),
    force_merge_index: options.boolean('force_merge_index') ?? true,
  }),
  steps: ({ snapshot_repository: repository, force_merge_index: merges }, phase) => [
    branch(repository, storageIn(phase)),
    checkNotWriteIndex,
    blockWrites,
    ...(merges ? [forceMerge] : []),
    cleanUp,
    nameSnapshot(repository),
    createSnapshot,
    mountSnapshot(phase),
  ],
};

function storageIn(phase: PhaseName): MountStorage {
  return phase === 'frozen' ? 'shared_cache' : 'full_copy';
}

/** An index that is mounted already keeps its snapshot, and never goes back to a full copy. */
function branch(repository: string, storage: MountStorage): Step {
  return {
    name: FIRST_STEP,
    decide({ metadata, index: { name, mount } }) {
      if (mount && (mount.storage === storage || mount.storage === 'shared_cache'))
        return { goTo: END_OF_ACTION };
      repositoryOf(metadata, repository);
      if (!mount) return {};
      if (mount.repository === repository) return { goTo: MOUNT_STEP };
      throw illegalArgument(
        `[${name}] is mounted from [${mount.repository}], so the policy's [snapshot_repository] must be that, not [${repository}]`,
      );
    },
  };
}

const forceMerge: Step = {
  name: 'forcemerge',
  observe: ({ index }, work) => work.merge(index, 1),
  describe: () => ({ message: 'merging each shard, so that a search reads less of its snapshot' }),
};

/** Deletes the snapshot of an earlier attempt. */
const cleanUp: Step = {
  name: 'cleanup-snapshot',
  async observe(situation, work) {
    const wanted = notedSnapshotOf(situation);
    if (wanted && situation.metadata.repositories.has(wanted.repository)) await work.deleteSnapshot(wanted);
  },
};

/** The name is in the log before the snapshot starts, so a crash leaves none that nobody knows of. */
function nameSnapshot(repository: string): Step {
  return {
    name: 'generate-snapshot-name',
    // A release changes the index's settings, after which the snapshot would be taken again.
    waitsFor: awaitRelease,
    decide(situation) {
      const { index, now } = situation;
      if (!isWriteBlocked(index)) return { goTo: FIRST_STEP };
      const day = formatMicros(now).slice(0, 'yyyy-MM-dd'.length).replaceAll('-', '.');
      const attempt = attemptOf(situation, ATTEMPT_DIGITS);
      const snapshot = `${day}-${[...index.name].slice(0, NAME_CHARACTERS).join('')}-${attempt}`;
      const notes = { snapshot_repository: repository, snapshot_name: snapshot, snapshot_uuid: null };
      return { notes: { ...notes, source_version: index.definition.version } };
    },
  };
}

const createSnapshot: Step<string | undefined> = {
  name: 'create-snapshot',
  async observe(situation, work) {
    const wanted = notedSnapshotOf(situation);
    return wanted && work.takeSnapshot(wanted, situation.index);
  },
  describe: (situation) => ({
    message: `saving [${situation.index.name}] to a snapshot, and reading that back`,
  }),
  decide: (_situation, uuid) =>
    uuid === undefined ? { goTo: FIRST_STEP } : { notes: { snapshot_uuid: uuid } },
};

function mountSnapshot(phase: PhaseName): Step {
  const storage = storageIn(phase);
  return {
    name: MOUNT_STEP,
    waitsFor: awaitRelease,
    describe: ({ index }) => noNodeFor(index, tiersIn(phase)),
    decide(situation): Outcome | Wait {
      const { metadata, index, now } = situation;
      const source = index.mount ?? newMountOf(situation);
      if (!source) return { goTo: FIRST_STEP };
      const name = PREFIXES[storage] + index.name;
      const command = { index: index.name, name, mount: { ...source, storage }, tiers: tiersIn(phase) };
      const change = replaceByMount(metadata, command, situation);
      if (change.primaries.includes(null)) return noNodeFor(index, command.tiers);
      return { change, heir: applyChange(metadata, change, now).indices.get(name), origin: originOf(index) };
    },
  };
}

/** Nothing if the snapshot is gone, or if the index has had another definition and so may have taken writes. */
function newMountOf(situation: Situation): Omit<Mount, 'storage'> | undefined {
  const { metadata, index, notes } = situation;
  const noted = notedSnapshotOf(situation);
  const uuid = notes.snapshot_uuid;
  if (!noted || typeof uuid !== 'string' || notes.source_version !== index.definition.version)
    return undefined;
  if (metadata.snapshots.graveyard.includes(uuid)) return undefined;
  return { ...noted, uuid, index: index.name, owns_snapshot: true };
}

function notedSnapshotOf({ notes }: Situation): NamedSnapshot | undefined {
  const { snapshot_repository: repository, snapshot_name: snapshot } = notes;
  return typeof repository === 'string' && typeof snapshot === 'string'
    ? { repository, snapshot }
    : undefined;
}

function tiersIn(phase: PhaseName): string {
  return phase === 'hot' ? 'data_hot' : MOUNT_TIERS[storageIn(phase)];
}

/** The index stays as it is while its mount would have nowhere to open. */
function noNodeFor({ name }: IndexMetadata, tiers: string): Wait {
  return {
    message: `waiting for a node that can take the mount of [${name}]`,
    advice: `start a data node in one of the tiers [${tiers}] that passes the index's allocation filters`,
  };
}
