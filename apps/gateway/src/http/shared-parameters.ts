import type { Micros } from '#events';
import { type IndicesOptions, parseExpandWildcards } from '#metadata';
import { parseSourceFilter, type SourceFilter } from '#source';
import { Duration, Flag, List } from './fields';

/** How long to wait for the controller, in milliseconds, under both vendors' names. */
export class ClusterManagerTimeout {
  @Duration() master_timeout?: number;
  @Duration() cluster_manager_timeout?: number;
}

export class Timeouts extends ClusterManagerTimeout {
  @Duration() timeout?: number;
}

export class IndicesParameters {
  @Flag() ignore_unavailable?: boolean;
  @Flag() allow_no_indices?: boolean;
  @List() expand_wildcards?: string[];
  /** No index is ever throttled, so either value gives the same result. */
  @Flag() ignore_throttled?: boolean;
}

/** What the request asked for, over the route's own defaults. */
export function indicesOptionsOf(
  query: IndicesParameters,
  now: Micros,
  defaults: Partial<IndicesOptions> = {},
): IndicesOptions {
  const { expand_wildcards: expand } = query;
  return {
    ...defaults,
    now,
    ignoreUnavailable: query.ignore_unavailable ?? defaults.ignoreUnavailable,
    allowNoIndices: query.allow_no_indices ?? defaults.allowNoIndices,
    expandWildcards: expand ? parseExpandWildcards(expand) : defaults.expandWildcards,
  };
}

export class SourceParameters {
  @List() _source?: string[];
  @List() _source_includes?: string[];
  @List() _source_excludes?: string[];
}

/** The filter that the parameters ask for, or undefined if there are none. */
export function sourceFilterOf(query: SourceParameters): SourceFilter | undefined {
  const { _source: source, _source_includes: includes, _source_excludes: excludes } = query;
  if (!source && !includes && !excludes) return undefined;
  const word = source?.join();
  if (word === 'false') return parseSourceFilter(false);
  const named = word === 'true' ? undefined : source;
  return parseSourceFilter({ includes: includes ?? named ?? [], excludes: excludes ?? [] });
}
