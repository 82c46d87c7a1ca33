import { avalanche } from '#segments';
import type { Key } from '../rows/key';
import type { ValueKind } from '../values/values-source';

const TERM_SEED = 31;

/** Which of `count` partitions a key falls into. The hashes are OpenSearch's, so the partitions are the same. */
export function partitionOf(key: Key, kind: ValueKind, count: number): number {
  const hash =
    typeof key === 'string'
      ? BigInt(murmur3(Buffer.from(key, kind === 'ip' ? 'hex' : 'utf8')))
      : mix64(kind === 'double' ? sortableBits(Number(key)) : BigInt(key ?? 0));
  return (Number(hash % BigInt(count)) + count) % count;
}

function sortableBits(value: number): bigint {
  const [bits] = new BigInt64Array(Float64Array.of(value).buffer);
  return bits < 0n ? bits ^ 0x7fffffffffffffffn : bits;
}

function mix64(value: bigint): bigint {
  let mixed = BigInt.asUintN(64, value);
  mixed = BigInt.asUintN(64, (mixed ^ (mixed >> 32n)) * 0x4cd6944c5cc20b6dn);
  mixed = BigInt.asUintN(64, (mixed ^ (mixed >> 29n)) * 0xfc12c5b19d3259e9n);
  return BigInt.asIntN(64, mixed ^ (mixed >> 32n));
}

/** MurmurHash3, x86, 32 bits. */
function murmur3(bytes: Buffer): number {
  const tailLength = bytes.length % 4;
  const tailStart = bytes.length - tailLength;
  let hash = TERM_SEED;
  for (let at = 0; at < tailStart; at += 4) {
    hash ^= scramble(bytes.readInt32LE(at));
    hash = Math.imul((hash << 13) | (hash >>> 19), 5) + 0xe6546b64;
  }
  if (tailLength > 0) hash ^= scramble(bytes.readUIntLE(tailStart, tailLength));
  return avalanche(hash ^ bytes.length);
}

function scramble(block: number): number {
  const mixed = Math.imul(block, 0xcc9e2d51);
  return Math.imul((mixed << 15) | (mixed >>> 17), 0x1b873593);
}
