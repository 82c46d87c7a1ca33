import { replicaRange, tierList } from './allocation-values';
import { dynamic, final, type SettingRules, SettingsRegistry, whileClosed } from './settings-registry';
import {
  anything,
  byteSize,
  duration,
  flag,
  integer,
  moment,
  oneOf,
  only,
  satisfying,
  text,
} from './value-checks';

/** As in OpenSearch. Each shard is a stream, and a NATS server is advised to hold about this many in all. */
const MAX_SHARDS = 1024;

const LAYOUT: SettingRules = {
  'index.number_of_shards': final(integer(1, MAX_SHARDS), '1'),
  'index.number_of_routing_shards': final(integer(1)),
  'index.routing_partition_size': final(integer(1), '1'),
  'index.number_of_replicas': dynamic(integer(0), '1'),
  'index.auto_expand_replicas': dynamic(replicaRange, 'false'),
  'index.creation_date': final(integer(0, Math.floor(Number.MAX_SAFE_INTEGER / 1000))),
  'index.hidden': dynamic(flag, 'false'),
  'index.priority': dynamic(integer(0), '1'),
  'index.routing.allocation.enable': dynamic(oneOf('all', 'primaries', 'new_primaries', 'none'), 'all'),
  'index.routing.allocation.include._tier_preference': dynamic(tierList),
  'index.routing.allocation.include.*': dynamic(anything),
  'index.routing.allocation.exclude.*': dynamic(anything),
  'index.routing.allocation.require.*': dynamic(anything),
  'index.routing.allocation.total_shards_per_node': dynamic(integer(-1), '-1'),
  'index.routing.rebalance.enable': dynamic(oneOf('all', 'primaries', 'replicas', 'none')),
  'index.unassigned.node_left.delayed_timeout': dynamic(duration, '15s'),
  'index.write.wait_for_active_shards': dynamic(
    satisfying((value) => /^(all|\d+)$/.test(value), 'all or a number'),
    '1',
  ),
};

const WRITING: SettingRules = {
  'index.blocks.read': dynamic(flag, 'false'),
  'index.blocks.write': dynamic(flag, 'false'),
  'index.blocks.metadata': dynamic(flag, 'false'),
  'index.blocks.read_only': dynamic(flag, 'false'),
  'index.blocks.read_only_allow_delete': dynamic(flag, 'false'),
  'index.history.lifecycle.name': dynamic(text),
  'index.history.locked_until': dynamic(moment),
  'index.log.compression': dynamic(
    satisfying((value) => value === 'gzip' || value === 'none', 'gzip or none'),
    'gzip',
  ),
  'index.translog.flush_threshold_size': dynamic(byteSize),
  'index.lifecycle.name': dynamic(text),
  'index.lifecycle.rollover_alias': dynamic(text),
  'index.lifecycle.indexing_complete': dynamic(flag, 'false'),
  'index.lifecycle.origination_date': dynamic(integer(-1, Math.floor(Number.MAX_SAFE_INTEGER / 1000)), '-1'),
  'index.lifecycle.parse_origination_date': dynamic(flag, 'false'),
  'index.lifecycle.prefer_ilm': dynamic(flag, 'true'),
  'index.lifecycle.hold': dynamic(flag, 'false'),
  'index.lifecycle.skip': dynamic(flag, 'false'),
};

const MAPPING: SettingRules = {
  'index.analysis.*': whileClosed(anything),
  'index.analyze.max_token_count': dynamic(integer(1), '10000'),
  'index.max_ngram_diff': dynamic(integer(0), '1'),
  'index.max_shingle_diff': dynamic(integer(0), '3'),
  'index.similarity.*': whileClosed(text),
  'index.mapping.coerce': whileClosed(flag),
  'index.mapping.ignore_malformed': whileClosed(flag, 'false'),
  'index.mapping.total_fields.limit': dynamic(integer(0), '1000'),
  'index.mapping.depth.limit': dynamic(integer(1), '20'),
  'index.mapping.nested_fields.limit': dynamic(integer(0), '50'),
  'index.mapping.nested_objects.limit': dynamic(integer(0), '10000'),
  'index.mapping.field_name_length.limit': dynamic(integer(1)),
};

const SEARCHING: SettingRules = {
  'index.max_result_window': dynamic(integer(1), '10000'),
  'index.max_inner_result_window': dynamic(integer(1), '100'),
  'index.max_rescore_window': dynamic(integer(1), '10000'),
  'index.max_docvalue_fields_search': dynamic(integer(0), '100'),
  'index.max_terms_count': dynamic(integer(1), '65536'),
  'index.max_regex_length': dynamic(integer(1), '1000'),
  'index.max_slices_per_scroll': dynamic(integer(1), '1024'),
  'index.max_slices_per_pit': dynamic(integer(1), '1024'),
  'index.max_adjacency_matrix_filters': dynamic(integer(2), '100'),
  'index.highlight.max_analyzed_offset': dynamic(integer(1), '1000000'),
  'index.query_string.lenient': whileClosed(flag, 'false'),
  'index.query.max_nested_depth': dynamic(integer(1), '20'),
  'index.query.default_field': dynamic(anything, ['*']),
};

/** These tune machinery that Annal does not have. They are kept and shown, and can change no result. */
const WITHOUT_EFFECT: SettingRules = {
  'index.refresh_interval': dynamic(duration, '1s'),
  'index.max_refresh_listeners': dynamic(integer(0)),
  'index.max_script_fields': dynamic(integer(0)),
  'index.gc_deletes': dynamic(duration),
  'index.codec': whileClosed(text),
  'index.codec.*': whileClosed(text),
  'index.compound_format': dynamic(text),
  'index.replication.type': final(oneOf('document', 'segment')),
  'index.translog.durability': dynamic(oneOf('request', 'async')),
  'index.translog.sync_interval': dynamic(duration),
  'index.translog.generation_threshold_size': dynamic(byteSize),
  'index.translog.retention.*': dynamic(text),
  'index.soft_deletes.enabled': final(only('true')),
  'index.soft_deletes.retention*': dynamic(text),
  'index.merge.*': dynamic(text),
  'index.merge_on_flush.*': dynamic(text),
  'index.store.type': whileClosed(oneOf('fs', 'niofs', 'mmapfs', 'hybridfs')),
  'index.store.preload': whileClosed(anything),
  'index.shard.check_on_startup': whileClosed(oneOf('true', 'false', 'checksum')),
  'index.load_fixed_bitset_filters_eagerly': whileClosed(flag),
  'index.queries.cache.enabled': whileClosed(flag),
  'index.requests.cache.enable': dynamic(flag),
  'index.search.idle.after': dynamic(duration),
  'index.search.concurrent*': dynamic(text),
  'index.search.slowlog.*': dynamic(text),
  'index.indexing.slowlog.*': dynamic(text),
  'index.allocation.max_retries': dynamic(integer(0)),
};

const TURNED_OFF: SettingRules = {
  'index.default_pipeline': dynamic(only('_none')),
  'index.final_pipeline': dynamic(only('_none')),
  'index.search.default_pipeline': dynamic(only('_none')),
  'index.knn': whileClosed(only('false')),
  'index.number_of_search_replicas': dynamic(only('0')),
};

export const INDEX_SETTINGS = new SettingsRegistry({
  ...LAYOUT,
  ...WRITING,
  ...MAPPING,
  ...SEARCHING,
  ...WITHOUT_EFFECT,
  ...TURNED_OFF,
});
