export * from './shard-endpoints';
