import { compileRenaming } from '#analysis';
import type { Micros } from '#events';
import { BACKING_INDEX_PREFIX } from '../data-streams/backing-index';
import { type Expression, termsOf } from '../names/expression';
import type { Alias } from '../state/alias';
import type { MountStorage } from '../state/mount';
import type { SnapshotReference } from '../state/repository';
import { restoreError, type SettingsChanges } from './restored-settings';
import type { SavedDataStream, SavedIndex, SavedMetadata } from './saved-metadata';
import { type SelectionOptions, selectSaved } from './selection';

/** A regular expression, and what replaces each of its matches, both as in Java. */
export interface Renaming {
  pattern: string;
  replacement: string;
}

export interface RestoreOrder extends SettingsChanges, SelectionOptions {
  /** Default: all that the snapshot has. */
  indices?: Expression;
  /** Whether a shard that the snapshot lacks comes back empty. Default: it is refused. */
  partial?: boolean;
  includeGlobalState?: boolean;
  /** Default: true. */
  includeAliases?: boolean;
  rename?: Renaming;
  renameAliases?: Renaming;
  /** Takes the history up to this time alone. */
  asOf?: Micros;
  /** Mounts the indices instead of copying them. One that was saved as a mount is mounted in any case. */
  storage?: MountStorage;
}

export interface RestorableIndex extends SavedIndex {
  /** The time up to which each shard was saved, or null for one that was not. */
  shards_until: (Micros | null)[];
}

/** An order, with what its snapshot's manifest says. */
export interface RestoreCommand {
  snapshot: SnapshotReference;
  saved: Omit<SavedMetadata, 'indices'> & { indices: RestorableIndex[] };
  order: RestoreOrder;
}

export interface Wanted {
  saved: RestorableIndex;
  name: string;
  stream?: SavedDataStream;
}

/** What the order picks, under the names that it is to have. */
export function wantedOf({ saved, order }: RestoreCommand): { wanted: Wanted[]; streams: SavedDataStream[] } {
  const selected = selectSaved<RestorableIndex>(saved, order.indices, order);
  const rename = renamerOf(order.rename, 'rename_pattern');
  const nameOf = (index: string, stream?: SavedDataStream): string => {
    const stem = stream && BACKING_INDEX_PREFIX + stream.data_stream;
    if (!stem || !index.startsWith(stem)) return rename(index);
    return BACKING_INDEX_PREFIX + rename(stream.data_stream) + index.slice(stem.length);
  };
  const wanted = wholeIndicesAmong(selected.indices, order).map((index) => {
    const stream = selected.data_streams.find(({ backing_indices }) => backing_indices.includes(index.index));
    return { saved: index, name: nameOf(index.index, stream), stream };
  });
  const streams = selected.data_streams.map((stream) => ({
    ...stream,
    data_stream: rename(stream.data_stream),
    backing_indices: stream.backing_indices.map((index) => nameOf(index, stream)),
    aliases: aliasesToRestore(stream.aliases, order),
  }));
  const names = [...wanted.map(({ name }) => name), ...streams.map((stream) => stream.data_stream)].sort();
  const clash = names.find((name, at) => name === names[at + 1]);
  if (clash !== undefined)
    throw restoreError(`two names in the snapshot would both be renamed to [${clash}]`);
  return { wanted, streams };
}

/** A generation comes back as a part of its parent, or not at all. */
function wholeIndicesAmong(indices: RestorableIndex[], order: RestoreOrder): RestorableIndex[] {
  const isOrphan = ({ generation }: RestorableIndex): boolean =>
    !!generation && !indices.some(({ uuid }) => uuid === generation.parent);
  const named = indices.find((index) => isOrphan(index) && termsOf(order.indices).includes(index.index));
  if (named)
    throw restoreError(
      `[${named.index}] is a generation of history; restore the index that it is of, or mount it`,
    );
  return indices.filter(({ generation }) => !generation);
}

export function aliasesToRestore(aliases: Alias[], order: RestoreOrder): Alias[] {
  if (order.includeAliases === false) return [];
  const rename = renamerOf(order.renameAliases, 'rename_alias_pattern');
  return aliases.map((alias) => ({ ...alias, name: rename(alias.name) }));
}

function renamerOf(renaming: Renaming | undefined, label: string): (name: string) => string {
  return renaming ? compileRenaming(renaming.pattern, renaming.replacement, label) : (name) => name;
}
