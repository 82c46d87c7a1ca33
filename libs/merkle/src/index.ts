export { BLOCK_LEAVES, Frontier } from './frontier';
export type { FrontierState } from './frontier';
export { fromHex, HASH_BYTES, leafHash, nodeHash, rootOf, toHex } from './hashes';
export type { Hash } from './hashes';
export { consistencyPath, halvesOf, inclusionPath, provesConsistency, provesInclusion } from './proofs';
export type { Subtree } from './proofs';
