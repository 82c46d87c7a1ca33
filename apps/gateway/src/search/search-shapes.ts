import type { JsonObject, JsonValue } from '#json';
import {
  AnyValue,
  Choice,
  Decimal,
  Duration,
  Flag,
  IndicesParameters,
  Integer,
  List,
  ObjectValue,
  Text,
  Unsupported,
} from '../http';

export const SEARCH_TYPES = ['query_then_fetch', 'dfs_query_then_fetch'] as const;

/** Which shards a read covers. */
export class TargetParameters extends IndicesParameters {
  @Text() routing?: string;
  @Text() preference?: string;
  @Text() as_of?: string;
}

/** How a search is run. The header of a search in `_msearch` takes these too. */
export class RunParameters extends TargetParameters {
  @Choice(SEARCH_TYPES) search_type?: (typeof SEARCH_TYPES)[number];
  @Flag() allow_partial_search_results?: boolean;
  @Integer({ min: 2 }) batched_reduce_size?: number;
  @Integer({ min: 1 }) max_concurrent_shard_requests?: number;
  @Duration() cancel_after_time_interval?: number;
  @Integer({ min: 1 }) pre_filter_shard_size?: number;
  /** These two tune machinery that Annal does not have, and can change no hit. */
  @Flag() request_cache?: boolean;
  @Flag() ccs_minimize_roundtrips?: boolean;
  @Unsupported() phase_took?: never;
  @Unsupported() verbose_pipeline?: never;
  @Unsupported() search_pipeline?: never;
}

/** How the response is written. */
export class FormParameters {
  @Flag() typed_keys?: boolean;
  @Flag() rest_total_hits_as_int?: boolean;
}

/** Parts of the body that the URL can give instead. */
export class BodyParameters {
  @Integer() from?: number;
  @Integer() size?: number;
  @List() sort?: string[];
  @List() stored_fields?: string[];
  @List() docvalue_fields?: string[];
  @List() stats?: string[];
  @Text() timeout?: string;
  @Text() track_total_hits?: string;
  @Integer() terminate_after?: number;
  @Flag() track_scores?: boolean;
  @Flag() explain?: boolean;
  @Flag() version?: boolean;
  @Flag() seq_no_primary_term?: boolean;
  @Flag() include_named_queries_score?: boolean;
  @Unsupported() suggest_field?: never;
  @Unsupported() suggest_mode?: never;
  @Unsupported() suggest_size?: never;
  @Unsupported() suggest_text?: never;
}

/** A query string in the URL, for `queryFromParameters`. */
export class QueryStringParameters {
  @Text() q?: string;
  @Text() df?: string;
  @Text() default_operator?: string;
  @Text() analyzer?: string;
  @Flag() analyze_wildcard?: boolean;
  @Flag() lenient?: boolean;
}

export class ScrollParameter {
  @Duration() scroll?: number;
}

export class CountParameters extends TargetParameters {
  @Decimal() min_score?: number;
  @Integer({ min: 0 }) terminate_after?: number;
}

export class CountBody {
  @ObjectValue() query?: JsonObject;
}

/** The keys of a search body. What is under them is the DSL, which `parseSearch` reads. */
export class SearchBody {
  @AnyValue() query?: JsonValue;
  @AnyValue() post_filter?: JsonValue;
  @AnyValue() aggs?: JsonValue;
  @AnyValue() aggregations?: JsonValue;
  @AnyValue() from?: JsonValue;
  @AnyValue() size?: JsonValue;
  @AnyValue() sort?: JsonValue;
  @AnyValue() search_after?: JsonValue;
  @AnyValue() collapse?: JsonValue;
  @AnyValue() rescore?: JsonValue;
  @AnyValue() slice?: JsonValue;
  @AnyValue() pit?: JsonValue;
  @AnyValue() min_score?: JsonValue;
  @AnyValue() indices_boost?: JsonValue;
  @AnyValue() timeout?: JsonValue;
  @AnyValue() terminate_after?: JsonValue;
  @AnyValue() track_scores?: JsonValue;
  @AnyValue() track_total_hits?: JsonValue;
  @AnyValue() _source?: JsonValue;
  @AnyValue() fields?: JsonValue;
  @AnyValue() docvalue_fields?: JsonValue;
  @AnyValue() stored_fields?: JsonValue;
  @AnyValue() script_fields?: JsonValue;
  @AnyValue() highlight?: JsonValue;
  @AnyValue() explain?: JsonValue;
  @AnyValue() version?: JsonValue;
  @AnyValue() seq_no_primary_term?: JsonValue;
  @AnyValue() include_named_queries_score?: JsonValue;
  @AnyValue() stats?: JsonValue;
  @AnyValue() ext?: JsonValue;
  @AnyValue() runtime_mappings?: JsonValue;
  @AnyValue() profile?: JsonValue;
  @Unsupported() suggest?: never;
  @Unsupported() knn?: never;
  @Unsupported() derived?: never;
  @Unsupported() search_pipeline?: never;
  @Unsupported() retriever?: never;
  @Unsupported() rank?: never;
}
