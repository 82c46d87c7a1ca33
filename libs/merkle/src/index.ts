export { Frontier } from './frontier';
export type { FrontierState } from './frontier';
export { EMPTY_ROOT, leafHash, nodeHash, toHex } from './hashes';
export type { Hash } from './hashes';
