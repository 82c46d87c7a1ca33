import {
  type ClusterMetadata,
  type DataStreamLifecycle,
  dataStreamOf,
  type IndexMetadata,
  type StoredPolicy,
} from '#metadata';
import { parseDuration } from '#notation';
import { INDEX_SETTINGS } from '#settings';

/** What a data stream's own lifecycle is called as a policy. No user's policy can have this name. */
export const RETENTION_POLICY = '_data_stream_lifecycle';

/** Elasticsearch's ages for rolling a data stream over, by the longest retention that each is for. */
const ROLLOVER_AGES = [
  { retention: '1d', age: '1h' },
  { retention: '14d', age: '1d' },
  { retention: '90d', age: '7d' },
];
const LONGEST_ROLLOVER = { max_age: '30d', max_primary_shard_size: '50gb', min_docs: 1 };

/** The policy that an index's settings name, whether or not it exists. */
export function namedPolicyOf(index: IndexMetadata): string | undefined {
  return INDEX_SETTINGS.text(index.definition.settings, 'index.lifecycle.name') || undefined;
}

/** The lifecycle of the index's data stream, if it is that and not a policy which governs the index. */
export function retentionOf(
  metadata: ClusterMetadata,
  index: IndexMetadata,
): DataStreamLifecycle | undefined {
  const lifecycle = dataStreamOf(metadata, index)?.lifecycle;
  if (!lifecycle || lifecycle.enabled === false) return undefined;
  const prefersPolicy = INDEX_SETTINGS.flag(index.definition.settings, 'index.lifecycle.prefer_ilm');
  return namedPolicyOf(index) !== undefined && prefersPolicy ? undefined : lifecycle;
}

/** The policy that governs an index, unless it has none or names one that does not exist. */
export function policyOf(metadata: ClusterMetadata, index: IndexMetadata): StoredPolicy | undefined {
  const retention = retentionOf(metadata, index);
  return retention ? retentionPolicy(retention) : metadata.lifecyclePolicies.get(namedPolicyOf(index) ?? '');
}

/** `_ilm/stop` leaves the lifecycles of data streams running. */
export function isPaused(metadata: ClusterMetadata, index: IndexMetadata): boolean {
  if (INDEX_SETTINGS.flag(index.definition.settings, 'index.lifecycle.skip')) return true;
  return metadata.lifecycleStopped && !retentionOf(metadata, index);
}

/** Its version is the retention in milliseconds, or -1 for none, so that a change shows. */
function retentionPolicy({ data_retention: retention }: DataStreamLifecycle): StoredPolicy {
  const ms = parseDuration(retention ?? '-1', 'data_retention');
  const fitting = ROLLOVER_AGES.find((row) => ms >= 0 && ms <= parseDuration(row.retention, 'retention'));
  const rollover = { ...LONGEST_ROLLOVER, ...(fitting && { max_age: fitting.age }) };
  const phases = {
    hot: { min_age: '0ms', actions: { rollover } },
    ...(retention !== undefined && { delete: { min_age: retention, actions: { delete: {} } } }),
  };
  return { name: RETENTION_POLICY, version: ms, modified_at: 0, policy: { phases } };
}
