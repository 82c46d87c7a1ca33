export { Aggregations } from './aggregations';
export type { CollectOptions, ReduceOptions, ShardAggregations } from './aggregations';
export type { CollectTopHits, MergeTopHits, SegmentMatches } from './aggregator';
export { hashKey } from './sketch/hashing';
export { uninvert } from './values/fielddata';
