const PASSING_TYPES = new Set([
  'circuit_breaking_exception',
  'cluster_manager_not_discovered_exception',
  'log_conflict_exception',
  'log_missing_exception',
  'log_rejected_exception',
  'log_unavailable_exception',
  'node_closed_exception',
  'node_not_connected_exception',
  'process_cluster_event_timeout_exception',
  'receive_timeout_transport_exception',
  'rejected_execution_exception',
  'shard_not_available_exception',
  'task_cancelled_exception',
  'unavailable_shards_exception',
]);

/** Whether a write failed because of the service's state just then, so that the same write may succeed later. */
export function isPassing({ type }: { type: string }): boolean {
  return PASSING_TYPES.has(type);
}
