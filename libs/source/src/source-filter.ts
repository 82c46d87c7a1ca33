import { AnnalError, illegalArgument } from '#errors';
import {
  isJsonObject,
  type JsonValue,
  parseSource,
  type SourceObject,
  type SourceValue,
  stringifyJson,
} from '#json';
import { matchesWildcard } from '#notation';

/** Which part of a source to return, as plain data. Patterns are dotted paths in which `*` matches dots too. */
export interface SourceFilter {
  /** False if no source is wanted at all. */
  fetch: boolean;
  /** With none, everything. */
  includes: readonly string[];
  excludes: readonly string[];
}

export const WHOLE_SOURCE: SourceFilter = { fetch: true, includes: [], excludes: [] };

/** Reads the `_source` of a body: a boolean, one or more patterns, or `{includes, excludes}`. */
export function parseSourceFilter(value: JsonValue): SourceFilter {
  if (typeof value === 'boolean') return { ...WHOLE_SOURCE, fetch: value };
  if (!isJsonObject(value)) return { ...WHOLE_SOURCE, includes: patternsOf(value) };
  const filter = { ...WHOLE_SOURCE };
  for (const [key, patterns] of Object.entries(value)) {
    if (key === 'includes' || key === 'include') filter.includes = patternsOf(patterns);
    else if (key === 'excludes' || key === 'exclude') filter.excludes = patternsOf(patterns);
    else throw new AnnalError('parsing_exception', `[_source] takes [includes] and [excludes], not [${key}]`);
  }
  const both = filter.includes.find((pattern) => filter.excludes.includes(pattern));
  if (both !== undefined) throw illegalArgument(`[_source] cannot both include and exclude [${both}]`);
  return filter;
}

function patternsOf(value: JsonValue): string[] {
  const patterns = Array.isArray(value) ? value : [value];
  if (patterns.every((pattern) => typeof pattern === 'string')) return patterns;
  throw new AnnalError('parsing_exception', `[_source] takes field names, not ${stringifyJson(value)}`);
}

/** Filters compact JSON text, and does not parse it if all of it is wanted. Undefined if none is. */
export function filterSourceText(source: string, filter: SourceFilter): string | undefined {
  if (!filter.fetch) return undefined;
  if (filter.includes.length === 0 && filter.excludes.length === 0) return source;
  return stringifyJson(filterSource(parseSource(source) as SourceObject, filter));
}

/** `prefix` is the path of `source` with a final dot, where it is a nested object of a document. */
export function filterSource(source: SourceObject, filter: SourceFilter, prefix = ''): SourceObject {
  const kept: SourceObject = new Map();
  for (const [key, value] of source) {
    const path = prefix + key;
    if (filter.excludes.some((pattern) => covers(pattern, path))) continue;
    const part = filterField(value, filter, path);
    if (part !== undefined) kept.set(key, part);
  }
  return kept;
}

function filterField(value: SourceValue, filter: SourceFilter, path: string): SourceValue | undefined {
  const { includes, excludes } = filter;
  const included = includes.length === 0 || includes.some((pattern) => covers(pattern, path));
  if (included && !excludes.some((pattern) => reachesBelow(pattern, path))) return value;
  if (!included && !includes.some((pattern) => reachesBelow(pattern, path))) return undefined;
  const part = filterContent(value, filter, path, included);
  return included || !isEmpty(part) ? part : undefined;
}

function filterContent(
  value: SourceValue,
  filter: SourceFilter,
  path: string,
  included: boolean,
): SourceValue | undefined {
  if (value instanceof Map) return filterSource(value, filter, `${path}.`);
  if (!Array.isArray(value)) return included ? value : undefined;
  const items = value.map((item) => filterContent(item, filter, path, included));
  return items.filter((item): item is SourceValue => item !== undefined && !isEmpty(item));
}

function isEmpty(value: SourceValue | undefined): boolean {
  return value instanceof Map ? value.size === 0 : Array.isArray(value) && value.length === 0;
}

/** Whether the pattern names the path or an object above it. */
function covers(pattern: string, path: string): boolean {
  return matchesWildcard(pattern, path) || (path.includes('.') && matchesWildcard(`${pattern}.*`, path));
}

/** Whether the pattern can name something inside the path. */
function reachesBelow(pattern: string, path: string): boolean {
  const star = pattern.indexOf('*');
  const fixed = star < 0 ? pattern : pattern.slice(0, star);
  return fixed.startsWith(`${path}.`) || (star >= 0 && path.startsWith(fixed));
}
