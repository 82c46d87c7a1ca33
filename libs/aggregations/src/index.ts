export { Aggregations } from './aggregations';
export type { ShardAggregations } from './aggregations';
export type { CollectTopHits, MergeTopHits, SegmentMatches } from './aggregator';
export { hashKey } from './sketch/hashing';
export { ordinalsOf } from './values/fielddata';
