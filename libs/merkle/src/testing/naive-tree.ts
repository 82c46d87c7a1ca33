// RFC 9162's recursive definitions, word for word and sharing no code with the library. Hashes are in hexadecimal.
import { createHash } from 'node:crypto';

const sha256 = (...parts) => createHash('sha256').update(Buffer.concat(parts)).digest('hex');
const splitOf = (leaves) => 2 ** Math.ceil(Math.log2(leaves.length) - 1);

export function naiveRoot(leaves) {
  if (leaves.length === 0) return sha256();
  if (leaves.length === 1) return sha256(Buffer.of(0), Buffer.from(leaves[0]));
  const k = splitOf(leaves);
  return sha256(Buffer.of(1), Buffer.from(naiveRoot(leaves.slice(0, k)) + naiveRoot(leaves.slice(k)), 'hex'));
}

export function naiveInclusion(m, leaves) {
  if (leaves.length === 1) return [];
  const k = splitOf(leaves);
  const [left, right] = [leaves.slice(0, k), leaves.slice(k)];
  return m < k
    ? [...naiveInclusion(m, left), naiveRoot(right)]
    : [...naiveInclusion(m - k, right), naiveRoot(left)];
}

export function naiveConsistency(m, leaves, whole = true) {
  if (m === leaves.length) return whole ? [] : [naiveRoot(leaves)];
  const k = splitOf(leaves);
  const [left, right] = [leaves.slice(0, k), leaves.slice(k)];
  return m <= k
    ? [...naiveConsistency(m, left, whole), naiveRoot(right)]
    : [...naiveConsistency(m - k, right, false), naiveRoot(left)];
}
