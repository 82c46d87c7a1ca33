export { compareLongs, toLong } from './long';
export type { Long } from './long';
export { MAX_JSON_DEPTH, parseSource, readSource } from './parser';
export { getOwn, isJsonObject, parseJson, setOwn, toPlain } from './plain';
export type { JsonObject, JsonValue } from './plain';
export { RawNumber, sourceEquals } from './source-value';
export type { SourceObject, SourceValue } from './source-value';
export { indentJson, RawJson, stringifyJson } from './stringify';
