import type { Alias } from '../state/alias';
import type { ClusterMetadata } from '../state/cluster-metadata';
import { type IndexReference, indicesDeleted } from './index-events';

/** An index or a data stream, and its alias. */
export interface Membership<T> {
  target: string;
  alias: T;
}

export interface AliasChanges {
  deleted_indices: IndexReference[];
  removed: Membership<string>[];
  added: Membership<Alias>[];
}

export function aliasesChanged(metadata: ClusterMetadata, facts: AliasChanges): ClusterMetadata {
  const remaining = indicesDeleted(metadata, { indices: facts.deleted_indices });
  const indices = new Map(remaining.indices);
  const dataStreams = new Map(remaining.dataStreams);
  const editableAliasesOf = (target: string): Map<string, Alias> => {
    const index = indices.get(target);
    const stream = dataStreams.get(target);
    const aliases = new Map((index ?? stream)!.aliases);
    if (index) indices.set(target, { ...index, aliases });
    if (stream) dataStreams.set(target, { ...stream, aliases });
    return aliases;
  };
  for (const { target, alias } of facts.removed) editableAliasesOf(target).delete(alias);
  for (const { target, alias } of facts.added) editableAliasesOf(target).set(alias.name, alias);
  return { ...remaining, indices, dataStreams };
}
