export { asksForPast } from './asks-for-past';
export { Checkpoint, SEARCH_TIMED_OUT } from './checkpoint';
export type { CheckpointOptions } from './checkpoint';
export { DslObject, isScalar, parsingError } from './dsl/dsl-object';
export type { Scalar } from './dsl/dsl-object';
export type {
  Explanation,
  Matches,
  MatchOptions,
  Query,
  ShardSearch,
  SharedStatistics,
  Weight,
} from './query';
export { NestedRows, rowsOfLevel } from './rows/nested-rows';
export type { ChildRows } from './rows/nested-rows';
export {
  intersectRows,
  maskRows,
  NO_ROWS,
  placeOfRow,
  seekRow,
  subtractRows,
  unionRows,
} from './rows/row-sets';
export { shortlist } from './scoring/shortlist';
export type { Shortlist } from './scoring/shortlist';
export { soughtBy } from './sought-text';
export type { PhraseSlot, SoughtText } from './sought-text';
export { namedQueries } from './compound/named-query';
export { ChildMatcher } from './compound/nested-query';
export { shortestFloat } from '#mapping';
export { innerHitsOf } from './inner-hits';
export type { InnerHitsRequest } from './inner-hits';
export { checkQueryForm, parseQuery } from './parse-query';
export { queryContextOf } from './query-context';
export type { QueryContext } from './query-context';
export { compileRegexp } from './patterns/pattern-compiler';
export { queryFromParameters } from './query-parameters';
export type { QueryParameters } from './query-parameters';
export { resolveTermsLookups } from './terms-lookup';
export type { FetchSources, TermsLookup } from './terms-lookup';
export { describeExpanded } from './description';
export { explainDocument } from './explain-document';
export type { ExplainedDocument } from './explain-document';
