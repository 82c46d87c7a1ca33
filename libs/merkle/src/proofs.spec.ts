import {
  consistencyPath,
  fromHex,
  inclusionPath,
  leafHash,
  provesConsistency,
  provesInclusion,
  rootOf,
  toHex,
} from '.';
import { naiveConsistency, naiveInclusion, naiveRoot } from './testing/naive-tree';

const leaves = Array.from({ length: 21 }, (_, i) => Buffer.from(`leaf ${i}`));
const hashes = leaves.map(leafHash);
const OTHER = leafHash(Buffer.from('another leaf'));

const headOf = (size) => ({ size, root: fromHex(naiveRoot(leaves.slice(0, size))) });
const hashesOf = (path) => path.map(({ from, to }) => rootOf(hashes, from, to));
const pairs = leaves.flatMap((_, last) => leaves.slice(0, last + 1).map((_, index) => [index, last + 1]));

/** The proof with one hash changed, dropped or added, in every way. */
const spoilings = (proof) => [
  ...proof.map((_, step) => proof.with(step, OTHER)),
  ...proof.map((_, step) => proof.toSpliced(step, 1)),
  [...proof, OTHER],
];

test("each inclusion proof is the RFC's, and holds for its own leaf, place and tree alone", () => {
  for (const [index, size] of pairs) {
    const proof = hashesOf(inclusionPath(index, size));
    const tree = headOf(size);
    expect(proof.map(toHex)).toEqual(naiveInclusion(index, leaves.slice(0, size)));
    expect(provesInclusion(proof, hashes[index], index, tree)).toBe(true);
    expect([
      provesInclusion(proof, OTHER, index, tree),
      provesInclusion(proof, hashes[index], index + 1, tree),
      provesInclusion(proof, hashes[index], index - 1, tree),
      provesInclusion(proof, hashes[index], index, { size, root: OTHER }),
      ...spoilings(proof).map((spoilt) => provesInclusion(spoilt, hashes[index], index, tree)),
    ]).not.toContain(true);
  }
});

test("each consistency proof is the RFC's, and holds for its own two trees alone", () => {
  for (const [index, size] of pairs) {
    const [earlier, later] = [headOf(index + 1), headOf(size)];
    const proof = hashesOf(consistencyPath(earlier.size, size));
    expect(proof.map(toHex)).toEqual(naiveConsistency(earlier.size, leaves.slice(0, size)));
    expect(provesConsistency(proof, earlier, later)).toBe(true);
    expect([
      provesConsistency(proof, { ...earlier, root: OTHER }, later),
      provesConsistency(proof, earlier, { ...later, root: OTHER }),
      provesConsistency(proof, earlier, headOf(index)),
      ...spoilings(proof).map((spoilt) => provesConsistency(spoilt, earlier, later)),
    ]).not.toContain(true);
  }
});

test('every tree begins with the empty one, which has one root', () => {
  expect(provesConsistency([], headOf(0), headOf(5))).toBe(true);
  expect(provesConsistency([], { size: 0, root: OTHER }, headOf(5))).toBe(false);
});
