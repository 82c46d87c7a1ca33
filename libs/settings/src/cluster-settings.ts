import { parseCron } from '#dates';
import { watermark } from './allocation-values';
import { dynamic, type SettingRules, SettingsRegistry } from './settings-registry';
import { anything, byteSize, duration, flag, integer, oneOf, satisfying, scalar, text } from './value-checks';

const IN_FORCE: SettingRules = {
  'action.auto_create_index': dynamic(
    satisfying(
      (value) => value.split(',').every((pattern) => /^[+-]?[^+-]/.test(pattern.trim())),
      'true, false, or patterns such as +logs-*,-*',
    ),
    'true',
  ),
  'action.destructive_requires_name': dynamic(flag, 'false'),
  'cluster.blocks.read_only': dynamic(flag, 'false'),
  'cluster.blocks.read_only_allow_delete': dynamic(flag, 'false'),
  'cluster.blocks.create_index': dynamic(flag, 'false'),
  'cluster.default_number_of_replicas': dynamic(integer(0), '1'),
  'cluster.indices.close.enable': dynamic(flag, 'true'),
  'cluster.max_shards_per_node': dynamic(integer(1), '1000'),
  'cluster.metadata.*': dynamic(anything),
  'indices.lifecycle.rollover.only_if_has_documents': dynamic(flag, 'true'),
  'search.allow_expensive_queries': dynamic(flag, 'true'),
  'search.max_buckets': dynamic(integer(0), '65535'),
  'search.max_keep_alive': dynamic(duration, '24h'),
  'search.default_allow_partial_results': dynamic(flag, 'true'),
  'point_in_time.max_keep_alive': dynamic(duration, '24h'),
  'slm.minimum_interval': dynamic(duration, '15m'),
  'slm.retention_schedule': dynamic(scalar(parseCron), '0 30 1 * * ?'),
};

const ALLOCATION: SettingRules = {
  'cluster.fault_detection.follower_check.timeout': dynamic(duration, '3s'),
  'cluster.routing.allocation.enable': dynamic(oneOf('all', 'primaries', 'new_primaries', 'none'), 'all'),
  'cluster.routing.allocation.include.*': dynamic(anything),
  'cluster.routing.allocation.exclude.*': dynamic(anything),
  'cluster.routing.allocation.require.*': dynamic(anything),
  'cluster.routing.allocation.total_shards_per_node': dynamic(integer(-1), '-1'),
  'cluster.routing.allocation.node_concurrent_recoveries': dynamic(integer(0), '4'),
  'cluster.routing.allocation.cluster_concurrent_rebalance': dynamic(integer(-1), '2'),
  'cluster.routing.allocation.disk.threshold_enabled': dynamic(flag, 'true'),
  'cluster.routing.allocation.disk.watermark.low': dynamic(watermark, '85%'),
  'cluster.routing.allocation.disk.watermark.high': dynamic(watermark, '90%'),
  'cluster.routing.allocation.disk.watermark.flood_stage': dynamic(watermark, '95%'),
  'cluster.routing.rebalance.enable': dynamic(oneOf('all', 'primaries', 'replicas', 'none'), 'all'),
};

/** These tune machinery that Annal does not have. They are kept and shown, and can change no result. */
const WITHOUT_EFFECT: SettingRules = {
  'cluster.info.update.interval': dynamic(duration),
  'cluster.routing.allocation.allow_rebalance': dynamic(text),
  'cluster.routing.allocation.balance.*': dynamic(text),
  'cluster.routing.allocation.cluster_concurrent_*': dynamic(integer(-1)),
  'cluster.routing.allocation.node_concurrent_*': dynamic(integer(0)),
  'cluster.routing.allocation.node_initial_*': dynamic(integer(0)),
  'cluster.routing.use_adaptive_replica_selection': dynamic(flag),
  'indices.breaker.*': dynamic(text),
  'indices.lifecycle.history_index_enabled': dynamic(flag),
  'indices.lifecycle.poll_interval': dynamic(duration),
  'data_streams.lifecycle.poll_interval': dynamic(duration),
  'indices.recovery.max_bytes_per_sec': dynamic(byteSize),
  'indices.recovery.max_concurrent_*': dynamic(integer(1)),
  'logger.*': dynamic(oneOf('off', 'fatal', 'error', 'warn', 'info', 'debug', 'trace', 'all')),
  'search.default_keep_alive': dynamic(duration),
  'search.max_aggregation_rewrite_filters': dynamic(integer(0)),
  'search.concurrent*': dynamic(text),
  'slm.history_index_enabled': dynamic(flag),
  'slm.retention_duration': dynamic(duration),
};

export const CLUSTER_SETTINGS = new SettingsRegistry({ ...IN_FORCE, ...ALLOCATION, ...WITHOUT_EFFECT });
