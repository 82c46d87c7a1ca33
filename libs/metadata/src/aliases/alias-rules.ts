import { resolveDateMathName } from '#dates';
import { illegalArgument } from '#errors';
import type { IndexDefinition, Micros } from '#events';
import { type NamedAlias, namesOf } from '../names/name-table';
import { checkAliasName, invalidAliasName } from '../names/valid-names';
import type { Alias } from '../state/alias';
import type { ClusterMetadata } from '../state/cluster-metadata';
import { checkAliasFilter } from './alias-filter';

/** An alias of a template or a request as the index gets it: `{index}` and date math in its name are filled in. */
export function aliasFor(alias: Alias, index: string, now: Micros): Alias {
  return { ...alias, name: resolveDateMathName(alias.name.replaceAll('{index}', index), now) };
}

/** Checks one membership on its own, and against the definition of its index if there is one yet. */
export function checkAlias(alias: Alias, definition?: IndexDefinition): void {
  checkAliasName(alias.name);
  if (alias.index_routing?.includes(',')) {
    throw illegalArgument(`alias [${alias.name}] can have only one [index_routing] value`);
  }
  checkAliasFilter(alias, definition);
}

/** Checks these aliases as wholes, in the metadata as a change would leave it. */
export function checkAliasesOf(metadata: ClusterMetadata, aliases: readonly Alias[]): void {
  for (const { name } of aliases) {
    if (metadata.indices.has(name) || metadata.dataStreams.has(name)) {
      throw invalidAliasName(name, 'an index or data stream has the same name');
    }
    const named = namesOf(metadata).get(name) as NamedAlias;
    checkMembers(named);
    checkAgreement(named);
  }
}

function checkMembers({ name, members }: NamedAlias): void {
  for (const { target, alias } of members) {
    if (target.kind !== members[0].target.kind) {
      throw illegalArgument(`alias [${name}] cannot point to both indices and data streams`);
    }
    if (target.kind === 'index' && target.dataStream) {
      throw illegalArgument(
        `[${target.name}] backs the data stream [${target.dataStream.name}]; give the alias [${name}] to the stream`,
      );
    }
    if (target.kind === 'data_stream' && (alias.index_routing ?? alias.search_routing) !== undefined) {
      throw illegalArgument(`alias [${name}] points to a data stream, so it cannot have routing`);
    }
  }
}

function checkAgreement({ name, members, hidden }: NamedAlias): void {
  const writers = members.filter(({ alias }) => alias.is_write_index).map(({ target }) => target.name);
  if (writers.length > 1) {
    throw illegalArgument(
      `alias [${name}] would have more than one write index [${writers.join(', ')}]; ` +
        'set [is_write_index] to false on the old one in the same request',
    );
  }
  if (members.some(({ alias }) => (alias.is_hidden ?? false) !== hidden)) {
    throw illegalArgument(`alias [${name}] must have the same [is_hidden] on all of its members`);
  }
}
