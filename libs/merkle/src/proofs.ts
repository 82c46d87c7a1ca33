// The proofs of RFC 9162, sections 2.1.3 and 2.1.4. A proof is the hashes of some subtrees. Which ones depends only
// on sizes, so whoever holds the tree can find their hashes in its own way.
import { EMPTY_ROOT, type Hash, leftSizeOf, nodeHash } from './hashes';

/** The leaves from one index up to, and not including, another. */
export interface Subtree {
  from: number;
  to: number;
}

export interface Head {
  size: number;
  root: Hash;
}

/** The subtrees whose hashes show that a leaf is in a tree, from the leaf upwards. `index` is below `size`. */
export function inclusionPath(index: number, size: number): Subtree[] {
  return descend(size, index, ({ from, to }) => to - from === 1).siblings;
}

/** The subtrees whose hashes show that a tree begins with an earlier one, which is no larger. */
export function consistencyPath(earlierSize: number, size: number): Subtree[] {
  if (earlierSize === 0) return [];
  const { reached, siblings } = descend(size, earlierSize - 1, ({ to }) => to === earlierSize);
  // A subtree that starts at 0 is the whole earlier tree, whose root the verifier has.
  return reached.from === 0 ? siblings : [reached, ...siblings];
}

export function provesInclusion(proof: readonly Hash[], leaf: Hash, index: number, tree: Head): boolean {
  if (index < 0 || index >= tree.size) return false;
  const path = inclusionPath(index, tree.size);
  if (proof.length !== path.length) return false;
  let root = leaf;
  for (const [step, { from }] of path.entries())
    root = from < index ? nodeHash(proof[step], root) : nodeHash(root, proof[step]);
  return root === tree.root;
}

export function provesConsistency(proof: readonly Hash[], earlier: Head, later: Head): boolean {
  if (earlier.size > later.size) return false;
  const path = consistencyPath(earlier.size, later.size);
  if (proof.length !== path.length) return false;
  if (earlier.size === 0) return earlier.root === EMPTY_ROOT;
  const first = path[0]?.to === earlier.size ? 1 : 0;
  let earlierRoot = first === 1 ? proof[0] : earlier.root;
  let laterRoot = earlierRoot;
  for (let step = first; step < path.length; step++) {
    if (path[step].from >= earlier.size) {
      laterRoot = nodeHash(laterRoot, proof[step]);
    } else {
      earlierRoot = nodeHash(proof[step], earlierRoot);
      laterRoot = nodeHash(proof[step], laterRoot);
    }
  }
  return earlierRoot === earlier.root && laterRoot === later.root;
}

/** Walks from the root towards a leaf. The siblings of the nodes on the way come lowest first. */
function descend(
  size: number,
  leaf: number,
  isFarEnough: (node: Subtree) => boolean,
): { reached: Subtree; siblings: Subtree[] } {
  let node = { from: 0, to: size };
  const siblings: Subtree[] = [];
  while (!isFarEnough(node)) {
    const [left, right] = halvesOf(node);
    siblings.unshift(leaf < left.to ? right : left);
    node = leaf < left.to ? left : right;
  }
  return { reached: node, siblings };
}

/** The children of a subtree of at least two leaves. */
export function halvesOf({ from, to }: Subtree): [Subtree, Subtree] {
  const middle = from + leftSizeOf(to - from);
  return [
    { from, to: middle },
    { from: middle, to },
  ];
}
