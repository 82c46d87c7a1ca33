import { readdirSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { deferred } from '#actors';
import { eventually } from '../../../test/harness/eventually';
import { inlineJobs } from '.';
import { index, TestShard } from './testing/test-shard';

let subject;
afterEach(() => subject.close());

const many = (count, from = 0) => Array.from({ length: count }, (_, i) => index(`id${from + i}`, { n: i }));
const visibleCount = () =>
  subject.shard.read({}, async ({ segments }) => {
    const roots = await Promise.all(segments.map((segment) => segment.roots()));
    return roots.reduce((total, rows) => total + rows.length, 0);
  });

test('while searches come, a large write waits to be indexed and a search does not', async () => {
  const started = deferred();
  const finished = deferred();
  let holds = false;
  const run = async (name, input) => {
    if (holds && name === 'index') {
      started.resolve();
      await finished.promise;
    }
    return inlineJobs.run(name, input);
  };
  subject = await TestShard.open({ jobs: { run } });
  await subject.write(...many(3));
  expect(await visibleCount()).toBe(3);
  holds = true;
  const writing = subject.write(...many(500, 2));
  await started.promise;
  expect(await visibleCount()).toBe(3);
  finished.resolve();
  await writing;
  expect(await visibleCount()).toBe(502);
});

test('a search sees small writes that lie before, between and after those indexed ahead', async () => {
  subject = await TestShard.open();
  await visibleCount();
  let written = 0;
  for (const count of [2, 500, 3, 500, 500, 1])
    await subject.write(...many(count, (written += count) - count));
  expect(await visibleCount()).toBe(written);
  await subject.write(...many(600));
  expect(await visibleCount()).toBe(written);
});

test('a flush rewrites only the last of a segment’s supersession files, and a restart reads them all', async () => {
  subject = await TestShard.open();
  const endsFiles = () => readdirSync(subject.directory).filter((file) => file.endsWith('.ends'));
  await subject.write(...many(30_000));
  await subject.shard.flush();
  await subject.write(...many(16_400));
  await subject.shard.flush();
  const before = endsFiles();
  await subject.write(...many(10, 20_000));
  await subject.restart();
  expect(before.map((file) => file.split('.')[1])).toEqual(['16384', '16400']);
  expect(endsFiles()).toEqual([before[0], before[1].replace('.16400.', '.16410.')]);
  expect(await visibleCount()).toBe(30_000);
});

test('a bulk that was checked during the append before it is decided as if it had not been', async () => {
  subject = await TestShard.open({ mappings: { properties: { n: { type: 'long' } } } });
  const append = subject.stream.append.bind(subject.stream);
  const [entered, released] = [deferred(), deferred()];
  subject.stream.append = async (...args) => {
    entered.resolve();
    await released.promise;
    return append(...args);
  };
  const first = subject.write(index('id0', {}));
  await entered.promise;
  const odd = [
    { action: 'create', id: 'id0', source: '{"n":1}' },
    { action: 'index', id: 'spaced', source: '{ "n" : 1.0 }' },
    index('malformed', { n: 'x' }),
    index('new field', { day: '2024-01-01' }),
    index('unfit for it', { day: 'never' }),
  ];
  const second = subject.write(...odd, ...many(200, 1));
  await nextTurn();
  released.resolve();
  await first;
  expect((await second).slice(0, 6).map((result) => result.error?.type ?? result.result)).toEqual([
    'version_conflict_engine_exception',
    'created',
    'mapper_parsing_exception',
    'created',
    'mapper_parsing_exception',
    'created',
  ]);
  expect((await subject.events())[1].source).toBe('{"n":1.0}');
  expect(await visibleCount()).toBe(203);
});

test('the first search after a load has it flushed, and not indexed twice', async () => {
  subject = await TestShard.open();
  await subject.write(...many(5).map((write) => ({ ...write, reason: 'x'.repeat(1_000_000) })));
  expect(await visibleCount()).toBe(5);
  expect(subject.shard.statistics()).toMatchObject({ latestSegments: 1, unflushedBytes: 0 });
});

test('a search that comes while a load is being flushed waits for that, and makes no crumb of later writes', async () => {
  const [started, finished] = [deferred(), deferred()];
  const run = async (name, input) => {
    started.resolve();
    await finished.promise;
    return inlineJobs.run(name, input);
  };
  subject = await TestShard.open({ jobs: { run } });
  await subject.write(...many(5).map((write) => ({ ...write, reason: 'x'.repeat(1_000_000) })));
  const flushing = subject.shard.flush();
  await started.promise;
  await subject.write(...many(1, 5));
  const counting = visibleCount();
  finished.resolve();
  await flushing;
  expect(await counting).toBe(6);
  expect(subject.shard.statistics().latestSegments).toBe(1);
});

test('small writes to a shard that was searched lately are indexed before the next search asks', async () => {
  const indexed = [];
  const run = (name, input) => inlineJobs.run(name, input).finally(() => indexed.push(input.payload.length));
  subject = await TestShard.open({ jobs: { run } });
  for (let i = 0; i < 5; i++) await subject.write(...many(100, 100 * i));
  subject.shard.tick();
  await visibleCount();
  expect(indexed).toHaveLength(1);
  for (let i = 5; i < 10; i++) await subject.write(...many(100, 100 * i));
  subject.shard.tick();
  await eventually(async () => expect(indexed).toHaveLength(2));
  expect(await visibleCount()).toBe(1000);
  expect(indexed).toHaveLength(2);
});

test('merges wait while writes outrun the flushes, and begin once those have slowed', async () => {
  const [started, finished] = [deferred(), deferred()];
  const jobs = [];
  const run = async (name, input) => {
    jobs.push(name);
    started.resolve();
    await finished.promise;
    return inlineJobs.run(name, input);
  };
  subject = await TestShard.open({ jobs: { run } });
  await subject.write(...[1, 2, 3, 4].map((n) => index('often', { n })));
  const flushing = subject.shard.flush();
  await started.promise;
  await subject.write(...many(9).map((write) => ({ ...write, reason: 'x'.repeat(1_000_000) })));
  finished.resolve();
  await flushing;
  await nextTurn();
  expect(jobs).toEqual(['flush']);
  for (let tick = 0; tick < 6; tick++) subject.shard.tick();
  await eventually(async () => expect(subject.shard.statistics()).toMatchObject({ historySegments: 1 }));
});
