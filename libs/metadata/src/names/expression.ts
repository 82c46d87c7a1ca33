import { resolveDateMathName } from '#dates';
import { illegalArgument } from '#errors';
import type { Micros } from '#events';
import { byName, isWildcard, matchesWildcard } from '#notation';
import { checkCleared, isCleared } from '../access/clearance';
import type { ClusterMetadata } from '../state/cluster-metadata';
import { type IndexMetadata, isOpen } from '../state/index-metadata';
import type { IndicesOptions } from './indices-options';
import { indexClosed, indexNotFound, invalidIndexName } from './name-errors';
import { type Named, namesOf } from './name-table';

/** Names and patterns, as a list or as text with commas. None at all means every index. */
export type Expression = string | readonly string[] | undefined;

const SELECTOR_MARK = '::';
/** Names and patterns in one expression. Each pattern is tried on every name. */
const MAX_TERMS = 10_000;

/** A name that an expression picked, and those of its indices that the options let through. */
export interface Match {
  named: Named;
  indices: IndexMetadata[];
  /** What followed `::`. */
  selector?: string;
}

interface Term {
  name: string;
  selector?: string;
}

export function termsOf(expression: Expression): string[] {
  const terms = typeof expression === 'string' ? expression.split(',') : (expression ?? []);
  if (terms.length > MAX_TERMS)
    throw illegalArgument(`a list of indices has a limit of ${MAX_TERMS} names and patterns`);
  const given = terms.filter((term) => term !== '');
  // Commas alone come from a list of unset variables, and must not be taken for every index.
  if (given.length === 0 && terms.length > 1) throw indexNotFound(terms.join(','));
  return given.length === 0 ? ['_all'] : given;
}

/** Evaluates the terms from left to right. A term that begins with `-` is an exclusion, once a wildcard has been seen. */
export function matchExpression(
  metadata: ClusterMetadata,
  expression: Expression,
  options: IndicesOptions,
): Match[] {
  const names = namesOf(metadata);
  const terms = termsOf(expression);
  let matches: Match[] = [];
  let wildcardSeen = false;
  for (const text of terms) {
    const excludes = wildcardSeen && text.startsWith('-');
    const { name, selector } = parseTerm(excludes ? text.slice(1) : text, options);
    if (excludes) {
      matches = exclude(matches, { name, selector }, names, options);
      continue;
    }
    wildcardSeen ||= isWildcard(name);
    const found = isWildcard(name)
      ? matchPattern(metadata, name, options)
      : matchName(metadata, name, options);
    for (const match of found) matches.push({ ...match, selector });
  }
  if (options.allowNoIndices === false && matches.every(({ indices }) => indices.length === 0)) {
    throw indexNotFound(terms.join(','));
  }
  return matches;
}

/** The names that an expression picks, for a request about indices themselves: a selector is refused. */
export function resolveNames(
  metadata: ClusterMetadata,
  expression: Expression,
  options: IndicesOptions,
): Match[] {
  termsOf(expression).forEach(refuseSelector);
  return matchExpression(metadata, expression, options);
}

/** The concrete indices that an expression picks, each once. A selector is refused. */
export function resolveIndices(
  metadata: ClusterMetadata,
  expression: Expression,
  options: IndicesOptions,
): IndexMetadata[] {
  return [...new Set(resolveNames(metadata, expression, options).flatMap(({ indices }) => indices))];
}

/** The indices, aliases and data streams that an expression picks, each once, in the order of their names. */
export function resolveAbstractions(
  metadata: ClusterMetadata,
  expression: Expression,
  options: IndicesOptions,
): Named[] {
  // A lone star stands for the indices and passes over aliases; two are a pattern like any other.
  const terms = termsOf(expression).map((term) => (term === '*' || term === '_all' ? '**' : term));
  const matches = resolveNames(metadata, terms, { ...options, allowClosed: true });
  return [...new Set(matches.map(({ named }) => named))].sort(byName);
}

/** Whether a list such as `logs-*,-logs-old` picks a name, such as an alias's or a setting's: the last term that fits decides. */
export function isPicked(terms: readonly string[], name: string): boolean {
  const last = terms.findLast((term) => term === '_all' || matchesWildcard(term.replace(/^-/, ''), name));
  return last !== undefined && !last.startsWith('-');
}

/** For a request that describes indices: a client that reads `logs::history` asks for its fields by that name too. */
export function withoutSelectors(expression: Expression): string[] {
  return termsOf(expression).map((term) => term.split(SELECTOR_MARK)[0]);
}

export function refuseSelector(term: string): void {
  const at = term.indexOf(SELECTOR_MARK);
  if (at < 0) return;
  throw illegalArgument(
    `[${term}] selects the past, which can only be searched and read; use [${term.slice(0, at)}] for this request`,
  );
}

/** Refuses an expression that spells out a name which the metadata is not cleared for. Its patterns are not looked at. */
export function checkNamesCleared(metadata: ClusterMetadata, expression: Expression, now: Micros): void {
  for (const term of termsOf(expression)) {
    if (term.startsWith('-')) continue;
    const { name } = parseTerm(term, { now });
    if (!isWildcard(name)) checkCleared(metadata, name);
  }
}

function parseTerm(text: string, { now }: IndicesOptions): Term {
  const at = text.indexOf(SELECTOR_MARK);
  const name = resolveDateMathName(at < 0 ? text : text.slice(0, at), now);
  const selector = at < 0 ? undefined : text.slice(at + SELECTOR_MARK.length);
  if (name === '_all') return { name: '*', selector };
  if (name.startsWith('_')) throw invalidIndexName(name, "must not start with '_'");
  return { name, selector };
}

function matchName(metadata: ClusterMetadata, name: string, options: IndicesOptions): Match[] {
  checkCleared(metadata, name);
  const named = namesOf(metadata).get(name);
  if (!named || !isConsidered(named, options)) {
    if (options.ignoreUnavailable) return [];
    if (named?.kind !== 'alias') throw indexNotFound(name, named && 'it is a data stream');
    throw illegalArgument(`[${name}] is an alias; this request takes the names of the indices behind it`);
  }
  const closed = options.allowClosed ? undefined : named.indices.find((index) => !isOpen(index));
  if (!closed) return [{ named, indices: named.indices }];
  if (!options.ignoreUnavailable) throw indexClosed(closed);
  return [{ named, indices: named.indices.filter(isOpen) }];
}

function matchPattern(metadata: ClusterMetadata, pattern: string, options: IndicesOptions): Match[] {
  const { expandWildcards: targets = ['open'] } = options;
  // Hidden names that begin with a dot are found by a pattern that begins with one.
  const findsHidden = targets.includes('hidden') || pattern.startsWith('.');
  const matches: Match[] = [];
  for (const named of namesOf(metadata).values()) {
    // Every index is matched by its own name already, and a hidden one stays hidden behind its aliases.
    if (pattern === '*' && named.kind === 'alias') continue;
    if (named.hidden && !findsHidden) continue;
    if (!isConsidered(named, options) || !matchesWildcard(pattern, named.name)) continue;
    if (!isCleared(metadata, named.name)) continue;
    const indices = named.indices.filter((index) => targets.includes(isOpen(index) ? 'open' : 'closed'));
    if (indices.length === 0) continue;
    const closed = options.allowClosed ? undefined : indices.find((index) => !isOpen(index));
    if (closed && !options.ignoreUnavailable) throw indexClosed(closed);
    matches.push({ named, indices: closed ? indices.filter(isOpen) : indices });
  }
  if (matches.length === 0 && options.allowNoIndices === false) throw indexNotFound(pattern);
  return matches;
}

/** Takes out the names that fit, and their indices by whatever name those were reached. */
function exclude(
  matches: Match[],
  { name, selector }: Term,
  names: ReadonlyMap<string, Named>,
  options: IndicesOptions,
): Match[] {
  const fitting = [...names.values()].filter(
    (named) => isConsidered(named, options) && matchesWildcard(name, named.name),
  );
  const excluded = new Set(fitting.flatMap(({ indices }) => indices));
  return matches.flatMap((match) => {
    if (selector !== undefined && selector !== match.selector) return [match];
    const indices = match.indices.filter((index) => !excluded.has(index));
    return indices.length === 0 ? [] : [{ ...match, indices }];
  });
}

function isConsidered({ kind }: Named, { ignoreAliases, ignoreDataStreams }: IndicesOptions): boolean {
  return !(kind === 'alias' && ignoreAliases) && !(kind === 'data_stream' && ignoreDataStreams);
}
