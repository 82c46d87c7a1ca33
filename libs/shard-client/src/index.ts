export { ShardClient } from './shard-client';
export type { ShardCallOptions } from './shard-client';
