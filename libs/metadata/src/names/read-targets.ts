import { parseMoment } from '#dates';
import { illegalArgument } from '#errors';
import type { Micros } from '#events';
import type { JsonObject } from '#json';
import { byName } from '#notation';
import { checkBlocks } from '../blocks';
import type { Alias } from '../state/alias';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { IndexMetadata } from '../state/index-metadata';
import { type Expression, matchExpression } from './expression';
import type { IndicesOptions } from './indices-options';
import { indexNotFound } from './name-errors';
import { dataStreamOf, type Named } from './name-table';
import { documentRouting } from './write-target';

/** Which versions of an index a read covers. */
interface Selection {
  index: IndexMetadata;
  /** Whether `::history` was selected, or the index is a generation and has nothing else. */
  history: boolean;
  /** The time that `::{T}` selected. It has not been checked against the future. */
  asOf?: Micros;
}

export interface ReadTarget extends Selection {
  /** A query that every hit must match, where the index was reached through filtered aliases alone. */
  filter?: JsonObject;
  /** The routing values that limit the shards, for `shardsForRouting`. Unset: every shard. */
  routing?: string[];
}

export interface ReadOptions extends IndicesOptions {
  /** The request's own `routing`: values separated by commas. */
  routing?: string;
}

export interface DocumentTarget extends Selection {
  routing?: string;
}

/** The ways in which one selection was reached: through an alias, or (undefined) without one. */
type Routes = Set<Alias | undefined>;

/** What a search covers: each index once for each selector, in the order of their names. Read blocks are refused. */
export function resolveForRead(
  metadata: ClusterMetadata,
  expression: Expression,
  options: ReadOptions,
): ReadTarget[] {
  const reached = new Map<string, Selection & { routes: Routes }>();
  for (const match of matchExpression(metadata, expression, options)) {
    const { history, asOf } = parseSelector(match.selector, options.now);
    for (const index of match.indices) {
      const key = `${index.uuid}/${history}/${asOf}`;
      const entry = reached.get(key) ?? {
        index,
        history: history || index.generation !== undefined,
        asOf,
        routes: new Set(),
      };
      entry.routes.add(aliasTo(metadata, match.named, index));
      reached.set(key, entry);
    }
  }
  const requested = options.routing ? options.routing.split(',') : undefined;
  const targets = [...reached.values()].map(({ routes, ...selection }) => ({
    ...selection,
    filter: filterOf(routes),
    routing: routingOf(routes, requested),
  }));
  checkBlocks(
    metadata,
    targets.map(({ index }) => index),
    'read',
  );
  return targets.sort((a, b) => byName(a.index, b.index));
}

/** The one index that a read by id goes to. As in OpenSearch, an alias lends its index routing but not its filter. */
export function resolveForGet(
  metadata: ClusterMetadata,
  name: string,
  { now, routing }: { now: Micros; routing?: string },
): DocumentTarget {
  if (/[*,]|^_all(::|$)/.test(name)) throw indexNotFound(name, 'a read by id takes a single name');
  const [{ named, indices, selector }] = matchExpression(metadata, name, { now });
  if (indices.length > 1) {
    const names = indices.map((index) => index.name).join(', ');
    throw illegalArgument(`[${name}] stands for more than one index [${names}]; name one of them, or search`);
  }
  checkBlocks(metadata, indices, 'read');
  const [index] = indices;
  const alias = aliasTo(metadata, named, index);
  return { index, ...parseSelector(selector, now), routing: documentRouting(alias, routing) };
}

function parseSelector(selector: string | undefined, now: Micros): Omit<Selection, 'index'> {
  if (selector === undefined) return { history: false };
  if (selector === 'history') return { history: true };
  try {
    return { history: false, asOf: parseMoment(selector, now) };
  } catch {
    throw illegalArgument(
      `[::${selector}] is no selector; use ::history, or a time such as ::2025-03-01 or ::now-1d`,
    );
  }
}

function aliasTo(metadata: ClusterMetadata, named: Named, index: IndexMetadata): Alias | undefined {
  if (named.kind !== 'alias') return undefined;
  return (dataStreamOf(metadata, index) ?? index).aliases.get(named.name);
}

function filterOf(routes: Routes): JsonObject | undefined {
  const filters = [...routes].map((alias) => alias?.filter);
  if (!filters.every((filter) => filter !== undefined)) return undefined;
  return filters.length === 1 ? filters[0] : { bool: { should: filters } };
}

function routingOf(routes: Routes, requested: string[] | undefined): string[] | undefined {
  const values = new Set<string>();
  for (const alias of routes) {
    if (alias?.search_routing === undefined) return requested;
    for (const value of alias.search_routing.split(',')) {
      if (!requested || requested.includes(value)) values.add(value);
    }
  }
  // Where the request's routing and the aliases' have nothing in common, OpenSearch searches every shard.
  return values.size > 0 ? [...values] : undefined;
}
