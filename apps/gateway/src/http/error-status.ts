import type { ErrorDescription } from '#errors';

/** Every type that is not here is the request's fault, and a 400. */
const TYPES_BY_STATUS: Record<number, string[]> = {
  401: ['authentication_exception'],
  403: [
    'cluster_block_exception',
    'history_locked_exception',
    'index_create_block_exception',
    'security_exception',
  ],
  404: [
    'aliases_not_found_exception',
    'document_missing_exception',
    'index_not_found_exception',
    'index_template_missing_exception',
    'log_missing_exception',
    'repository_missing_exception',
    'resource_not_found_exception',
    'search_context_missing_exception',
    'shard_not_found_exception',
    'snapshot_missing_exception',
  ],
  406: ['media_type_header_exception'],
  408: ['timeout_exception'],
  409: [
    'version_conflict_engine_exception',
    'repository_conflict_exception',
    'snapshot_in_use_deletion_exception',
  ],
  410: ['history_expired_exception'],
  413: ['content_too_long_exception', 'document_too_large_exception'],
  // Aggregations that do not fit together. OpenSearch gives 500, and its clients tell these from a 400.
  422: ['aggregation_execution_exception', 'aggregation_initialization_exception'],
  429: ['circuit_breaking_exception', 'rejected_execution_exception'],
  431: ['too_long_http_header_exception'],
  500: [
    'action_not_found_transport_exception',
    'corrupt_index_exception',
    'corrupt_snapshot_exception',
    'index_format_too_new_exception',
    'internal_exception',
    'log_corrupt_exception',
    'repository_verification_exception',
    'snapshot_creation_exception',
    'snapshot_restore_failed_exception',
  ],
  502: ['connect_exception'],
  503: [
    'cluster_manager_not_discovered_exception',
    'concurrent_snapshot_execution_exception',
    'log_conflict_exception',
    'log_rejected_exception',
    'log_unavailable_exception',
    'no_shard_available_action_exception',
    'node_closed_exception',
    'node_not_connected_exception',
    'process_cluster_event_timeout_exception',
    'receive_timeout_transport_exception',
    'repository_unavailable_exception',
    'shard_not_available_exception',
    'unavailable_shards_exception',
  ],
  504: ['search_timeout_exception'],
};

const STATUS_BY_TYPE = new Map(
  Object.entries(TYPES_BY_STATUS).flatMap(([status, types]) => types.map((type) => [type, Number(status)])),
);

export function statusOf(error: ErrorDescription): number {
  const [{ type, retryable }] = rootCausesOf(error);
  // The block for a full disk passes, and shippers keep a document only if they are told to try again.
  if (type === 'cluster_block_exception' && retryable) return 429;
  return STATUS_BY_TYPE.get(type) ?? 400;
}

/** The error itself, unless it only reports that a search failed on its shards. */
export function rootCausesOf(error: ErrorDescription): ErrorDescription[] {
  const { caused_by: cause, ...own } = error;
  if (error.type !== 'search_phase_execution_exception') return [own];
  const failures = (error.failed_shards ?? []) as { reason: ErrorDescription }[];
  if (failures.length > 0) return failures.flatMap(({ reason }) => rootCausesOf(reason));
  return cause ? rootCausesOf(cause) : [own];
}
