import { RawJson } from '#json';
import { filterSourceText, type SourceFilter, WHOLE_SOURCE } from './source-filter';

/** The `_source` options of a mapping. */
interface SourceRules {
  source: { enabled: boolean; includes: readonly string[]; excludes: readonly string[] };
}

/** What a response shows of a stored source: what the mapping allows, and of that what the request asks for. */
export function shownSource(
  { source: { enabled, includes, excludes } }: SourceRules,
  stored: string | undefined,
  filter: SourceFilter = WHOLE_SOURCE,
): RawJson | undefined {
  if (stored === undefined || !filter.fetch) return undefined;
  const allowed = filterSourceText(stored, { fetch: enabled, includes, excludes });
  return allowed === undefined ? undefined : new RawJson(filterSourceText(allowed, filter)!);
}
