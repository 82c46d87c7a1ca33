import { isDeepStrictEqual } from 'node:util';
import { aliasesOf, indexByUuid, type Named, type NamedAlias, namesOf } from '../names/name-table';
import type { Clearance } from '../state/api-key';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { IndexMetadata } from '../state/index-metadata';
import { simulateIndex } from '../templates/simulation';
import { checkCleared, EVERY_INDEX, hasRight, lacksRight } from './clearance';

/** The parts of the metadata that a key with rights on some indices can change. Any other is the whole cluster's. */
const INDEX_PARTS = new Set<string>(['indices', 'dataStreams', 'graveyard', 'clearance']);
const REVEALING_RIGHTS = ['read', 'history', 'audit'] as const;
const MANAGE = ['manage'] as const;

/**
 * Refuses a change that its key may not make. It looks at what the change does, and not at the command, so it holds
 * for renames, for names in bodies, and for commands that are added later.
 */
export function checkEffects(earlier: ClusterMetadata, later: ClusterMetadata, clearance: Clearance): void {
  const [before, after] = [earlier, later].map((metadata) => ({ ...metadata, clearance }));
  const parts = Object.keys(after) as (keyof ClusterMetadata)[];
  if (parts.some((part) => !INDEX_PARTS.has(part) && !isDeepStrictEqual(before[part], after[part]))) {
    checkCleared(before, EVERY_INDEX, MANAGE);
  }
  const [oldNames, newNames] = [namesOf(before), namesOf(after)];
  for (const name of new Set([...oldNames.keys(), ...newNames.keys()])) {
    const [old, next] = [oldNames.get(name), newNames.get(name)];
    if (!isDeepStrictEqual(substanceOf(old), substanceOf(next))) {
      checkCleared(old && old.kind !== 'alias' ? before : after, name, MANAGE);
    }
    // Joining an alias takes the right on its other members, and making one the right on its name.
    if (next?.kind === 'alias' && joinsByRequest(before, next)) checkCleared(before, name, MANAGE);
  }
  for (const index of after.indices.values()) checkRevealsNothing(before, after, index, clearance);
}

/** What an index or a data stream is, apart from where its shards lie, which any change may affect. */
function substanceOf(named: Named | undefined): unknown {
  if (named?.kind !== 'index') return named?.kind === 'data_stream' ? named.dataStream : undefined;
  const { uuid, definition, aliases, lifecycle, history, trim } = named.index;
  return [uuid, definition, aliases, lifecycle, history, trim, named.dataStream?.name];
}

/** Whether an alias has a new or changed member that no template, which is the cluster's to set, accounts for. */
function joinsByRequest(before: ClusterMetadata, { name, members }: NamedAlias): boolean {
  return members.some(({ target, alias }) => {
    const old = namesOf(before).get(target.name);
    if (old) return old.kind === 'alias' || !isDeepStrictEqual(aliasesOf(old).get(name), alias);
    const given = simulateIndex(before, target.name, before.time)?.content.aliases ?? [];
    return !given.some((fromTemplate) => isDeepStrictEqual(fromTemplate, alias));
  });
}

/** Copying, restoring, mounting or regrouping an index must not bring its documents under a right that they were not under. */
function checkRevealsNothing(
  before: ClusterMetadata,
  after: ClusterMetadata,
  index: IndexMetadata,
  clearance: Clearance,
): void {
  const { grants } = clearance.key;
  const kept = indexByUuid(before, index.uuid);
  const source = kept?.name ?? (index.filling ?? index.mount)?.index;
  if (source === undefined) return;
  // A restore brings back the data stream too, so only the later metadata knows what its indices belong to.
  const sourceMetadata = before.indices.has(source) ? before : after;
  if (!kept) checkCleared(sourceMetadata, source, MANAGE);
  const gained = REVEALING_RIGHTS.find(
    (right) => hasRight(after, grants, right, index.name) && !hasRight(sourceMetadata, grants, right, source),
  );
  if (gained) throw lacksRight(clearance, gained, source);
}
