import { readdirSync } from 'node:fs';
import { consistencyPath, inclusionPath, leafHash, rootOf, toHex } from '#merkle';
import { encodeEvent } from '#events';
import { naiveConsistency, naiveInclusion, naiveRoot } from '../../../merkle/src/testing/naive-tree';
import { ShardDirectory } from '../store/shard-directory';
import { index, TestShard } from '../testing/test-shard';
import { extendHashFiles, FILE_BLOCKS } from './hash-files';

let subject;
beforeEach(async () => (subject = await TestShard.open()));
afterEach(() => subject.close());

const write = (count) =>
  subject.write(...Array.from({ length: count }, (_, i) => index(`d${i % 90}`, { i })));

test('roots and proofs are the naive ones, whether events are merged, flushed or buffered', async () => {
  expect(await subject.shard.treeHead()).toMatchObject({ size: 0, root: naiveRoot([]) });
  await write(300);
  await subject.shard.flush();
  await write(530);
  await subject.shard.merge(1);
  await subject.restart();
  await write(500);
  const leaves = (await subject.events()).map(encodeEvent);

  expect(await subject.shard.treeHead()).toMatchObject({ size: 1330, root: naiveRoot(leaves) });
  for (const [seqNo, size] of [
    [0, 1330],
    [255, 768],
    [600, 830],
    [829, 1330],
    [830, 831],
    [1100, 1330],
  ]) {
    const tree = leaves.slice(0, size);
    expect(await subject.shard.hashesOf(inclusionPath(seqNo, size))).toEqual(naiveInclusion(seqNo, tree));
    expect(await subject.shard.hashesOf(consistencyPath(seqNo + 1, size))).toEqual(
      naiveConsistency(seqNo + 1, tree),
    );
  }
  expect((await new ShardDirectory(subject.directory).recover()).frontier.size).toBe(830);
  expect(readdirSync(subject.directory).filter((file) => file.endsWith('.hashes'))).toHaveLength(1);
});

test('two shards that have never flushed keep their own roots', async () => {
  const other = await TestShard.open();
  await write(600);
  await other.write(...Array.from({ length: 600 }, (_, i) => index(`other${i}`, { i })));
  for (const each of [subject, other]) {
    const leaves = (await each.events()).map(encodeEvent);
    expect((await each.shard.treeHead()).root).toBe(naiveRoot(leaves));
  }
  await other.close();
});

test('a full hash file is kept, and a short one is replaced', async () => {
  const directory = new ShardDirectory(subject.directory);
  const blocks = Array.from({ length: 2 * FILE_BLOCKS + 5 }, (_, i) => leafHash(Buffer.from(`${i}`)));
  let files = [];
  for (const [from, to] of [
    [0, 10],
    [10, FILE_BLOCKS],
    [FILE_BLOCKS, FILE_BLOCKS + 1],
    [FILE_BLOCKS + 1, Infinity],
  ])
    files = await extendHashFiles(directory, files, blocks.slice(from, to));
  const expected = [0, 1, 2].map((file) => blocks.slice(file * FILE_BLOCKS, (file + 1) * FILE_BLOCKS));
  expect(files).toEqual(expected.map((hashes) => toHex(rootOf(hashes))));
  expect(await Promise.all(files.map((root) => directory.readHashes(root)))).toEqual(expected);
});
