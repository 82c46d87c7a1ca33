import { Frontier, toHex } from '.';
import { naiveRoot } from './testing/naive-tree';

test('a frontier that is saved and reloaded at each size has the root of the whole tree', () => {
  const leaves = Array.from({ length: 70 }, (_, i) => Buffer.alloc(i * 400, i));
  let frontier = new Frontier();
  for (const [size, leaf] of leaves.entries()) {
    expect(toHex(frontier.root())).toBe(naiveRoot(leaves.slice(0, size)));
    frontier.append(leaf);
    frontier = new Frontier(frontier.state());
  }
});

test('it tells the hash of each block that it completes', () => {
  const leaves = Array.from({ length: 800 }, (_, i) => Buffer.from(`leaf ${i}`));
  const blocks = [];
  const frontier = new Frontier(undefined, (hash) => blocks.push(toHex(hash)));
  for (const leaf of leaves) frontier.append(leaf);
  expect(blocks).toEqual([0, 256, 512].map((from) => naiveRoot(leaves.slice(from, from + 256))));
});
