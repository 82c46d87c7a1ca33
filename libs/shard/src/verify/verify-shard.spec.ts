import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { AnnalError } from '#errors';
import { leafOf, linesOf } from '#events';
import { toHex } from '#merkle';
import { filesEndingIn, forgeFile, forgeSegment, isEvent } from '../testing/forgery';
import { index, remove, TestShard } from '../testing/test-shard';

const mappings = {
  properties: {
    note: { type: 'text' },
    tag: { type: 'keyword' },
    fee: { type: 'long' },
    parts: { type: 'nested', properties: { name: { type: 'text' } } },
  },
};
const sourceOf = (i) => ({
  note: i % 7 ? `paid in full ${i}` : '',
  tag: [`t${i}`, 'all'],
  fee: i === 250 ? ['9007199254740993', 4] : 1000 + i,
  parts: Array.from({ length: i % 3 }, (_, part) => ({ name: `part ${part}` })),
});

let subject;
const write = (from, to) =>
  subject.write(
    ...Array.from({ length: to - from }, (_, i) => index(`d${(from + i) % 200}`, sourceOf(from + i))),
  );
const verify = () => subject.shard.verify(() => undefined);
const only = (suffix) => filesEndingIn(subject.directory, suffix)[0];

/** Has the shard see its log with the lines of each message changed. A message left with none is gone. */
function forgeLog(change) {
  const read = subject.stream.read.bind(subject.stream);
  subject.stream.read = async function* (after) {
    for await (const { sequence, payload } of read(after)) {
      const lines = change(Array.from(linesOf(payload), String), sequence);
      if (lines.length > 0) yield { sequence, payload: Buffer.from(`${lines.join('\n')}\n`) };
    }
  };
}
const replacing = (seqNo, from, to) => (line) => (isEvent(seqNo)(line) ? line.replace(from, to) : line);

// Events 0 to 9 are superseded by 200 to 209, too few for a merge.
beforeEach(async () => {
  subject = await TestShard.open({ mappings });
  await write(0, 100);
  await write(100, 200);
  await subject.write(...Array.from({ length: 10 }, (_, i) => index(`d${i}`, sourceOf(200 + i))));
  await subject.write(...Array.from({ length: 90 }, (_, i) => index(`e${i}`, sourceOf(210 + i))));
  await subject.shard.flush();
});
afterEach(() => subject.close());

test('a sound shard verifies to its tree head, however its versions are spread over segments', async () => {
  for (let round = 0; round < 4; round++) {
    await write(300 + round * 150, 450 + round * 150);
    await subject.write(
      remove(`d${round}`),
      remove('never there'),
      index(`f${round}`, { [`new${round}`]: -0.5 }),
    );
    const { size, root } = await subject.shard.treeHead();
    expect(await verify()).toEqual({ size, root });
    if (round % 2 === 0) await subject.shard.merge(1);
    expect(await verify()).toEqual({ size, root });
  }
});

test('it goes on through a merge, and ends when it is cancelled', async () => {
  let merging;
  const during = await subject.shard.verify(
    () => (merging ??= write(0, 300).then(() => subject.shard.merge(1))),
  );
  expect(during).toMatchObject({ size: 300 });
  const cancelled = new AnnalError('task_cancelled_exception', 'cancelled');
  await expect(subject.shard.verify(() => Promise.reject(cancelled))).rejects.toBe(cancelled);
});

test.each([
  ['a changed byte', (lines) => lines.map(replacing(42, '1042', '1043')), 42],
  ['a dropped event', (lines) => lines.filter((line) => !isEvent(0)(line)), 0],
  [
    'swapped events',
    (lines, sequence) => (sequence === 3 ? [lines[1], lines[0], ...lines.slice(2)] : lines),
    100,
  ],
  ['a cut tail', (lines, sequence) => (sequence < 5 ? lines : []), 210],
])('%s in the log is named', async (_, change, seqNo) => {
  forgeLog(change);
  expect((await verify()).problem).toMatchObject({ seq_no: seqNo, reason: expect.stringContaining('log') });
});

test('a log may start late, and have a hash in place of an event', async () => {
  const expired = (line) => `{"seq_no":150,"expired":"${toHex(leafOf(Buffer.from(line)))}"}`;
  forgeLog((lines, sequence) => (sequence < 3 ? [] : lines.map(replacing(150, /.*/, expired))));
  expect(await verify()).toMatchObject({ size: 300 });
});

test.each([
  ['a source', { stored: (lines) => lines.map(replacing(42, '1042', '1043')) }, 42, 'not the same'],
  ['a missing event', { stored: (lines) => lines.toSpliced(42, 1) }, 42, 'no segment has'],
  ['an added event', { stored: (lines) => [...lines, lines[299].replace('299', '300')] }, 300, 'too many'],
  ['a number column', { indexed: replacing(42, '1042', '1043') }, 42, '[fee]'],
  ['the last digit of a long', { indexed: replacing(250, '993', '992') }, 250, '[fee]'],
  ['a keyword', { indexed: replacing(42, 't42', 't43') }, 42, '[tag]'],
  ['positions', { indexed: replacing(43, 'paid in', 'in paid') }, 43, '[note]'],
  ['a nested row', { indexed: replacing(43, 'part 0', 'part 1') }, 43, '[parts.name]'],
  ['an id', { indexed: replacing(42, '"d42"', '"d43"') }, 42, '[_id]'],
])('%s that was forged in a segment is named', async (_, forgery, seqNo, words) => {
  await forgeSegment(only('.segment'), subject.definition, forgery);
  expect((await verify()).problem).toMatchObject({ seq_no: seqNo, reason: expect.stringContaining(words) });
});

test('the same change in the log and the segment fails against the kept hashes', async () => {
  const change = (lines) => lines.map(replacing(270, '1270', '1271'));
  forgeLog(change);
  await forgeSegment(only('.segment'), subject.definition, { stored: change });
  expect((await verify()).problem).toMatchObject({ seq_no: 256, file: 'commit' });
});

test.each([
  ['.ends', (content) => content.writeDoubleLE(50, 3 * 16), 'event 3 of [d3] as current'],
  [
    '.ends',
    (content) => content.writeDoubleLE(1, 8),
    'event 0 of [d0] as ended at 1970-01-01T00:00:00.000001Z',
  ],
  ['.hashes', (content) => content.fill(7), 'the events from 0 do not have the hashes'],
  ['.definition', (content) => Buffer.from(`${content}`.replace('keyword', 'text')), 'is not the definition'],
])('a forged %s file is named', async (suffix, change, words) => {
  forgeFile(only(suffix), change);
  expect((await verify()).problem.reason).toContain(words);
});

test('damage on disk is found although the cache has the sound bytes', async () => {
  const path = only('.segment');
  await subject.shard.events({ from: 0 });
  writeFileSync(path, readFileSync(path).fill(0, 100, 101));
  expect((await verify()).problem.reason).toContain('fails its checksum');
  rmSync(path);
  expect((await verify()).problem.reason).toContain('it is missing');
});
