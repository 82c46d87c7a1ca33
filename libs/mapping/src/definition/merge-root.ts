import { isDeepStrictEqual } from 'node:util';
import { illegalArgument } from '#errors';
import { type RootDefinition, sortedByName } from './definitions';
import { checkLayoutUnchanged, type MergeMode, mergeProperties } from './merge-properties';

/** The options of built-in fields that are fixed once an index has a mapping, with their defaults. */
const FIXED_OPTIONS = {
  _routing: { required: false },
  _source: { enabled: true, includes: [], excludes: [] },
  _data_stream_timestamp: { enabled: false, timestamp_field: { name: '@timestamp' } },
};
const FIXED_NAMES = Object.keys(FIXED_OPTIONS) as (keyof typeof FIXED_OPTIONS)[];

export function mergeRoots(current: RootDefinition, update: RootDefinition, mode: MergeMode): RootDefinition {
  if (Object.keys(current).length > 0) checkRootUpdate(current, update);
  const { properties: _unmerged, ...merged } = { ...current, ...update };
  for (const name of FIXED_NAMES) {
    const defaults: Record<string, unknown> = FIXED_OPTIONS[name];
    const options = Object.entries(merged[name] ?? {}).filter(
      ([key, value]) => !isDeepStrictEqual(value, defaults[key]),
    );
    if (options.length > 0) merged[name] = Object.fromEntries(options);
    else delete merged[name];
  }
  if (merged.enabled) delete merged.enabled;
  const properties = mergeProperties(current, update, '', mode);
  return properties.size > 0 ? { ...merged, properties: sortedByName(properties) } : merged;
}

function checkRootUpdate(current: RootDefinition, update: RootDefinition): void {
  checkLayoutUnchanged(current, { ...current, ...update }, '_doc');
  for (const name of FIXED_NAMES) {
    const [before, after] = [current, update].map((root) => ({ ...FIXED_OPTIONS[name], ...root[name] }));
    // An index gains its timestamp rule when an alias becomes a data stream.
    const joinsStream = name === '_data_stream_timestamp' && !current[name];
    if (update[name] && !joinsStream && !isDeepStrictEqual(before, after)) {
      throw illegalArgument(
        `the options of [${name}] cannot be updated; reindex into a new index to change them`,
      );
    }
  }
}
