export * from './shard-endpoints';
export * from './controller-endpoints';
export * from './search-endpoints';
export * from './query-endpoints';
export * from './monitoring-endpoints';
export * from './audit-endpoints';
export * from './lifecycle-endpoints';
export * from './snapshot-endpoints';
