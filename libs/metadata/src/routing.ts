import { type IndexMetadata, shardsOf } from './state/index-metadata';

/** By default the hash space is the largest doubling of the shard count within 2 to this power. */
const ROUTING_SPACE_BITS = 10;

/** The shard of a document, as OpenSearch 3 chooses it. */
export function shardOf(index: IndexMetadata, id: string, routing?: string): number {
  if (index.shardCount === 1) return 0;
  if (routing === undefined) return shardOfHash(index, murmur3(id));
  const partitionSize = partitionSizeOf(index);
  const offset = partitionSize === 1 ? 0 : floorMod(murmur3(id), partitionSize);
  return shardOfHash(index, murmur3(routing) + offset);
}

/** The shards that can hold documents with any of these routing values, in order. With none given, all. */
export function shardsForRouting(index: IndexMetadata, routing?: readonly string[]): number[] {
  if (routing === undefined) return shardsOf(index);
  const shards = new Set<number>();
  for (const value of routing) {
    for (let offset = 0; offset < partitionSizeOf(index); offset++) {
      shards.add(shardOfHash(index, murmur3(value) + offset));
    }
  }
  return [...shards].sort((a, b) => a - b);
}

export function defaultRoutingShards(shardCount: number): number {
  const shardBits = 32 - Math.clz32(shardCount - 1);
  return shardCount << Math.max(1, ROUTING_SPACE_BITS - shardBits);
}

function partitionSizeOf(index: IndexMetadata): number {
  return Number(index.definition.settings['index.routing_partition_size'] ?? 1);
}

function shardOfHash({ routingShards, shardCount }: IndexMetadata, hash: number): number {
  return Math.floor(floorMod(hash | 0, routingShards) / (routingShards / shardCount));
}

function floorMod(value: number, divisor: number): number {
  return ((value % divisor) + divisor) % divisor;
}

/** MurmurHash3 (x86, 32 bits, seed 0) of the text's UTF-16 code units, low byte first, with no buffer made. */
export function murmur3(text: string): number {
  let hash = 0;
  let at = 0;
  for (; at + 1 < text.length; at += 2) {
    hash ^= scramble(text.charCodeAt(at) | (text.charCodeAt(at + 1) << 16));
    hash = (hash << 13) | (hash >>> 19);
    hash = (Math.imul(hash, 5) + 0xe6546b64) | 0;
  }
  if (at < text.length) hash ^= scramble(text.charCodeAt(at));
  hash ^= text.length * 2;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

function scramble(block: number): number {
  const mixed = Math.imul(block, 0xcc9e2d51);
  return Math.imul((mixed << 15) | (mixed >>> 17), 0x1b873593);
}
