export * from './shard-endpoints';
export * from './controller-endpoints';
