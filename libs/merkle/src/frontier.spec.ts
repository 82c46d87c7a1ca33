import { createHash } from 'node:crypto';
import { Frontier, toHex } from '.';

const sha256 = (...parts) => createHash('sha256').update(Buffer.concat(parts)).digest();

/** The definition in RFC 9162, section 2.1.1. */
function naiveRoot(leaves) {
  if (leaves.length === 0) return sha256();
  if (leaves.length === 1) return sha256(Buffer.of(0), leaves[0]);
  const split = 2 ** Math.ceil(Math.log2(leaves.length) - 1);
  return sha256(Buffer.of(1), naiveRoot(leaves.slice(0, split)), naiveRoot(leaves.slice(split)));
}

test('a frontier that is saved and reloaded at each size has the root of the whole tree', () => {
  const leaves = Array.from({ length: 70 }, (_, i) => Buffer.alloc(i * 400, i));
  let frontier = new Frontier();
  for (const [size, leaf] of leaves.entries()) {
    expect(toHex(frontier.root())).toBe(naiveRoot(leaves.slice(0, size)).toString('hex'));
    frontier.append(leaf);
    frontier = new Frontier(frontier.state());
  }
});
