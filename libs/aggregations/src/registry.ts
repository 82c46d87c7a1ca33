import type { Parser } from './aggregator';
import { parseAdjacencyMatrix } from './bucket/adjacency-matrix';
import { parseAutoDateHistogram } from './bucket/auto-date-histogram';
import { parseComposite } from './bucket/composite';
import { parseDateHistogram } from './bucket/date-histogram';
import { parseFilter } from './bucket/filter';
import { parseFilters } from './bucket/filters';
import { parseGlobal } from './bucket/global';
import { parseHistogram } from './bucket/histogram';
import { parseIpRange } from './bucket/ip-range';
import { parseMissing } from './bucket/missing';
import { parseMultiTerms } from './bucket/multi-terms';
import { parseNested, parseReverseNested } from './bucket/nested';
import { parseDateRange, parseRange } from './bucket/range';
import { parseRareTerms } from './bucket/rare-terms';
import { parseTerms } from './bucket/terms';
import { parseAvg } from './metric/avg';
import { parseCardinality } from './metric/cardinality';
import { parseMedianAbsoluteDeviation } from './metric/median-absolute-deviation';
import { parseMax, parseMin } from './metric/min-max';
import { parsePercentileRanks, parsePercentiles } from './metric/percentiles';
import { parseExtendedStats, parseStats } from './metric/stats';
import { parseSum } from './metric/sum';
import { parseTopHits } from './metric/top-hits';
import { parseValueCount } from './metric/value-count';
import { parseWeightedAvg } from './metric/weighted-avg';
import * as bucketMetrics from './pipeline/bucket-metrics';
import { parseBucketSort } from './pipeline/bucket-sort';
import { parseCumulativeSum } from './pipeline/cumulative-sum';
import { parseDerivative } from './pipeline/derivative';
import { parseMovingAvg } from './pipeline/moving-avg';
import { parseSerialDiff } from './pipeline/serial-diff';

export const PARSERS: ReadonlyMap<string, Parser> = new Map<string, Parser>([
  ['adjacency_matrix', parseAdjacencyMatrix],
  ['auto_date_histogram', parseAutoDateHistogram],
  ['composite', parseComposite],
  ['date_histogram', parseDateHistogram],
  ['date_range', parseDateRange],
  ['filter', parseFilter],
  ['filters', parseFilters],
  ['global', parseGlobal],
  ['histogram', parseHistogram],
  ['ip_range', parseIpRange],
  ['missing', parseMissing],
  ['multi_terms', parseMultiTerms],
  ['nested', parseNested],
  ['range', parseRange],
  ['rare_terms', parseRareTerms],
  ['reverse_nested', parseReverseNested],
  ['terms', parseTerms],

  ['avg', parseAvg],
  ['cardinality', parseCardinality],
  ['extended_stats', parseExtendedStats],
  ['max', parseMax],
  ['median_absolute_deviation', parseMedianAbsoluteDeviation],
  ['min', parseMin],
  ['percentile_ranks', parsePercentileRanks],
  ['percentiles', parsePercentiles],
  ['stats', parseStats],
  ['sum', parseSum],
  ['top_hits', parseTopHits],
  ['value_count', parseValueCount],
  ['weighted_avg', parseWeightedAvg],

  ['avg_bucket', bucketMetrics.parseAvgBucket],
  ['bucket_sort', parseBucketSort],
  ['cumulative_sum', parseCumulativeSum],
  ['derivative', parseDerivative],
  ['extended_stats_bucket', bucketMetrics.parseExtendedStatsBucket],
  ['max_bucket', bucketMetrics.parseMaxBucket],
  ['min_bucket', bucketMetrics.parseMinBucket],
  ['moving_avg', parseMovingAvg],
  ['percentiles_bucket', bucketMetrics.parsePercentilesBucket],
  ['serial_diff', parseSerialDiff],
  ['stats_bucket', bucketMetrics.parseStatsBucket],
  ['sum_bucket', bucketMetrics.parseSumBucket],
]);

/** OpenSearch has these, and they are refused by name. */
export const UNSUPPORTED_TYPES: ReadonlySet<string> = new Set([
  'bucket_script',
  'bucket_selector',
  'children',
  'diversified_sampler',
  'geo_bounds',
  'geo_centroid',
  'geo_distance',
  'geohash_grid',
  'geohex_grid',
  'geotile_grid',
  'matrix_stats',
  'moving_fn',
  'parent',
  'sampler',
  'scripted_metric',
  'significant_terms',
  'significant_text',
  'variable_width_histogram',
]);
