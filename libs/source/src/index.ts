export { diffSources } from './diff';
export type { PatchOperation } from './diff';
export { filterPaths } from './filter-path';
export { filterSource, parseSourceFilter, WHOLE_SOURCE } from './source-filter';
export type { SourceFilter } from './source-filter';
export { shownSource } from './shown-source';
export { versionFieldsOf } from './version-fields';
