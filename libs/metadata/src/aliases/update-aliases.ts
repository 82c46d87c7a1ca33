import { resolveDateMathName } from '#dates';
import { AnnalError, illegalArgument } from '#errors';
import type { Micros } from '#events';
import { checkBlocks } from '../blocks';
import type { Context } from '../commands/context';
import type { Membership } from '../events/alias-events';
import { referenceTo } from '../events/index-events';
import { applyChange, type Change } from '../events/metadata-event';
import { checkDeletable, checkNoneTakesWrites } from '../indices/index-state';
import { isPicked, resolveNames } from '../names/expression';
import { indexNotFound } from '../names/name-errors';
import { aliasesOf, type NamedDataStream, type NamedIndex } from '../names/name-table';
import type { Alias } from '../state/alias';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { IndexMetadata } from '../state/index-metadata';
import { checkAlias, checkAliasesOf } from './alias-rules';

export type AliasAction =
  | { action: 'add'; indices: string[]; aliases: Alias[] }
  | { action: 'remove'; indices: string[]; aliases: string[]; mustExist?: boolean }
  | { action: 'remove_index'; indices: string[] };

type Member = NamedIndex | NamedDataStream;

/** The aliases of each index or data stream that an action has touched, as the actions so far leave them. */
class Draft {
  private readonly touched = new Map<Member, Map<string, Alias>>();

  aliasesOf(member: Member): Map<string, Alias> {
    if (!this.touched.has(member)) this.touched.set(member, new Map(aliasesOf(member)));
    return this.touched.get(member)!;
  }

  difference(): { removed: Membership<string>[]; added: Membership<Alias>[] } {
    const removed: Membership<string>[] = [];
    const added: Membership<Alias>[] = [];
    for (const [member, after] of this.touched) {
      const before = aliasesOf(member);
      for (const alias of before.keys()) if (!after.has(alias)) removed.push({ target: member.name, alias });
      for (const alias of after.values())
        if (before.get(alias.name) !== alias) added.push({ target: member.name, alias });
    }
    return { removed, added };
  }
}

/** Applies all of the actions or none. Indices are deleted first, so an alias can take the name of one. */
export function updateAliases(
  metadata: ClusterMetadata,
  { actions }: { actions: AliasAction[] },
  { now }: Context,
): Change | undefined {
  const deleted = indicesToDelete(metadata, actions, now);
  const draft = new Draft();
  let found = deleted.length;
  for (const action of actions) {
    if (action.action === 'remove_index') continue;
    const members = membersOf(metadata, action.indices, now).filter(
      ({ indices }) => !deleted.includes(indices[0]),
    );
    checkBlocks(
      metadata,
      members.flatMap(({ indices }) => indices),
      'metadata_write',
    );
    if (action.action === 'add' && members.length === 0) {
      throw indexNotFound(action.indices.join(','), 'the same request deletes it');
    }
    found +=
      action.action === 'add'
        ? add(draft, members, action.aliases, now)
        : remove(draft, members, action, now);
  }
  const missed = actions.flatMap((action) =>
    action.action === 'remove' && action.mustExist !== false ? action.aliases : [],
  );
  if (found === 0 && missed.length > 0) throw aliasesMissing(missed);

  const { removed, added } = draft.difference();
  if (deleted.length + removed.length + added.length === 0) return undefined;
  const change: Change = {
    type: 'aliases_changed',
    deleted_indices: deleted.map(referenceTo),
    removed,
    added,
  };
  checkAliasesOf(
    applyChange(metadata, change, now),
    added.map(({ alias }) => alias),
  );
  return change;
}

function membersOf(metadata: ClusterMetadata, expression: string[], now: Micros): Member[] {
  const options = { now, allowNoIndices: false, allowClosed: true, ignoreAliases: true };
  return resolveNames(metadata, expression, options).map(({ named }) => named as Member);
}

function indicesToDelete(metadata: ClusterMetadata, actions: AliasAction[], now: Micros): IndexMetadata[] {
  const members = actions.flatMap(({ action, indices }) =>
    action === 'remove_index' ? membersOf(metadata, indices, now) : [],
  );
  const stream = members.find(({ kind }) => kind === 'data_stream');
  if (stream) throw illegalArgument(`[remove_index] cannot delete the data stream [${stream.name}]`);
  const indices = [...new Set(members.flatMap((member) => member.indices))];
  if (indices.length > 0) checkDeletable(metadata, indices, now);
  checkNoneTakesWrites(metadata, indices, 'deleted');
  return indices;
}

/** Gives the number of memberships set. */
function add(draft: Draft, members: Member[], aliases: Alias[], now: Micros): number {
  for (const given of aliases) {
    const alias = { ...given, name: resolveDateMathName(given.name, now) };
    for (const member of members) {
      checkAlias(alias, member.indices.at(-1)!.definition);
      draft.aliasesOf(member).set(alias.name, alias);
    }
  }
  return members.length * aliases.length;
}

/** Gives the number of memberships removed. */
function remove(
  draft: Draft,
  members: Member[],
  { aliases: patterns, mustExist }: { aliases: string[]; mustExist?: boolean },
  now: Micros,
): number {
  const resolved = patterns.map((pattern) => resolveDateMathName(pattern, now));
  const names = members.flatMap((member) => [...draft.aliasesOf(member).keys()]);
  if (mustExist) {
    const missing = resolved.filter((pattern) => !names.some((name) => isPicked([pattern], name)));
    if (missing.length > 0) throw aliasesMissing(missing);
  }
  const picked = names.filter((name) => isPicked(resolved, name));
  for (const member of members) {
    for (const name of new Set(picked)) draft.aliasesOf(member).delete(name);
  }
  return picked.length;
}

function aliasesMissing(names: string[]): AnnalError {
  const details = { 'resource.type': 'aliases', 'resource.id': names.length === 1 ? names[0] : names };
  return new AnnalError('aliases_not_found_exception', `aliases [${names.join(', ')}] missing`, details);
}
