export { asksForPast } from './asks-for-past';
export { Checkpoint, SEARCH_TIMED_OUT } from './checkpoint';
export { exactValue } from './columns/exact-value';
export { namedQueries } from './compound/named-query';
export { ChildMatcher } from './compound/nested-query';
export { describeExpanded } from './description';
export { DslObject, isScalar, OPTION_ERROR, parsingError } from './dsl/dsl-object';
export type { Scalar } from './dsl/dsl-object';
export { explainDocument } from './explain-document';
export type { ExplainedDocument } from './explain-document';
export { innerHitsOf } from './inner-hits';
export { checkQueryForm, parseQuery } from './parse-query';
export { compileRegexp } from './patterns/pattern-compiler';
export type {
  Explanation,
  Matches,
  NumberBounds,
  Query,
  ShardSearch,
  SharedStatistics,
  Weight,
} from './query';
export { queryContextOf } from './query-context';
export type { QueryContext } from './query-context';
export { queryFromParameters } from './query-parameters';
export type { QueryParameters } from './query-parameters';
export { NestedRows } from './rows/nested-rows';
export {
  intersectRows,
  maskRows,
  NO_ROWS,
  placeOfRow,
  seekRow,
  sequence,
  visibleRows,
} from './rows/row-sets';
export { shortlist } from './scoring/shortlist';
export { soughtBy } from './sought-text';
export type { PhraseSlot, SoughtText } from './sought-text';
export { resolveTermsLookups } from './terms-lookup';
export type { TermsLookup } from './terms-lookup';
