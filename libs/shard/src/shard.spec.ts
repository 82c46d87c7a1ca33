import { deferred } from '#actors';
import { AnnalError } from '#errors';
import { encodeEvent } from '#events';
import { Frontier } from '#merkle';
import { BufferBudget, inlineJobs } from '.';
import { filesUnder, flip } from '../../../test/harness/files';
import { ShardDirectory } from './store/shard-directory';
import { index, remove, TestShard, update } from './testing/test-shard';

const opened = [];
afterEach(() => Promise.all(opened.splice(0).map((subject) => subject.close())));

async function open(options) {
  opened.push(await TestShard.open(options));
  return opened.at(-1);
}

const outcomes = (results) => results.map((result) => result.error?.type ?? result.result);
const visibleIds = ({ shard }, scope = {}) =>
  shard.read(scope, async ({ segments }) => {
    const ids = [];
    for (const segment of segments)
      for (const row of await segment.roots()) ids.push((await segment.event(row)).id);
    return ids.sort();
  });

/** Puts `intercept` between the shard and its log, for the next append alone. */
function onNextAppend({ stream }, intercept) {
  const append = stream.append.bind(stream);
  stream.append = (...args) => {
    stream.append = append;
    return intercept(() => append(...args));
  };
}

describe('time', () => {
  test('stamps rise whatever the clock says, also across a restart', async () => {
    const subject = await open();
    const [first, second] = await subject.write(index('a', {}), index('b', {}));
    subject.now = 5;
    await subject.restart({ crash: true });
    const [third] = await subject.write(index('c', {}));
    expect(second.recordedAt).toBe(first.recordedAt + 1);
    expect(third.recordedAt).toBeGreaterThan(second.recordedAt);
  });

  test('a time that was read is final, though the clock is behind it', async () => {
    const subject = await open();
    const asOf = subject.now + 500;
    expect(await visibleIds(subject, { asOf })).toEqual([]);
    await subject.restart({ crash: true, wipe: true });
    await subject.write(index('a', {}));
    expect([await visibleIds(subject, { asOf }), await visibleIds(subject)]).toEqual([[], ['a']]);
  });
});

describe('the log', () => {
  test('has a write before any read does, and writes that arrive meanwhile share the next append', async () => {
    const subject = await open();
    const [reached, gate] = [deferred(), deferred()];
    onNextAppend(subject, (append) => (reached.resolve(), gate.promise.then(append)));
    const first = subject.write(index('a', {}));
    await reached.promise;
    const others = ['b', 'c', 'd'].map((id) => subject.write(index(id, {})));
    expect(await visibleIds(subject)).toEqual([]);
    gate.resolve();
    await Promise.all([first, ...others]);
    expect([await visibleIds(subject), await subject.stream.lastSequence()]).toEqual([
      ['a', 'b', 'c', 'd'],
      3,
    ]);
  });

  test('gives seq_nos to events alone, and those are the leaves of the committed tree', async () => {
    const subject = await open();
    await subject.write(index('a', { n: 1 }), remove('missing'));
    await subject.shard.flush();
    await visibleIds(subject, { asOf: subject.now + 100 });
    await subject.restart({ crash: true });
    await subject.write(update('a', { text: 'é' }));
    await subject.shard.stop();
    const events = await subject.events();
    const tree = new Frontier();
    for (const event of events) tree.append(Buffer.from(encodeEvent(event)));
    expect(events.map((event) => event.seq_no)).toEqual([0, 1, 2]);
    expect((await new ShardDirectory(subject.directory).recover()).frontier).toEqual(tree.state());
  });

  test('takes a large command in several messages, and refuses only an event that fits none', async () => {
    const subject = await open({ maxBatchBytes: 1000, mappings: { enabled: false } });
    const text = (length) => ({ text: 'x'.repeat(length) });
    const results = await subject.write(
      index('a', text(600)),
      index('b', text(600)),
      update('a', { more: text(400) }),
      remove('b'),
    );
    expect(outcomes(results)).toEqual(['created', 'created', 'document_too_large_exception', 'deleted']);
    await subject.restart({ crash: true });
    expect(await visibleIds(subject)).toEqual(['a']);
  });

  test('that refuses an append fails those writes, and the shard goes on', async () => {
    const subject = await open();
    onNextAppend(subject, () => Promise.reject(new AnnalError('log_rejected_exception', 'the disk is full')));
    const create = { ...index('a', {}), action: 'create' };
    expect(outcomes(await subject.write(create, create))).toEqual([
      'log_rejected_exception',
      'log_rejected_exception',
    ]);
    expect(await subject.write(create)).toMatchObject([{ result: 'created', seqNo: 0, version: 1 }]);
  });

  test('is read only from the last commit at a restart', async () => {
    const subject = await open();
    await subject.write(index('a', {}), index('b', {}));
    await subject.shard.flush();
    await subject.write(index('a', {}));
    await subject.restart({ crash: true });
    expect(subject.shard.statistics()).toMatchObject({
      documents: 2,
      versions: 3,
      activity: { replayed: 1 },
    });
  });
});

describe('a writer that was replaced', () => {
  test.each([
    ['append', (old) => old.write(index('b', {}))],
    ['read the present', (old) => visibleIds(old)],
    ['refuse a write on what it knew', (old) => old.write(update('a', { n: 1 }))],
  ])('cannot %s', async (_, attempt) => {
    const old = await open({ exclusive: false });
    const current = await open({ exclusive: false, stream: old.stream });
    await current.write(index('a', {}));
    await expect(attempt(old)).rejects.toMatchObject({ type: 'shard_not_available_exception' });
    expect((await current.events()).map((event) => event.id)).toEqual(['a']);
  });
});

describe('a command that is sent again', () => {
  const writes = [index('a', { n: 1 }), index('bad', { n: 'x' }), update('a', { n: 2 }), remove('b')];

  test.each([
    ['at once', async () => {}],
    ['after a crash', (subject) => subject.restart({ crash: true })],
    ['after a commit and a restart', (subject) => subject.restart()],
    ['after a rebuild', (subject) => subject.restart({ wipe: true })],
  ])('%s has one effect and the same answer', async (_, between) => {
    const subject = await open();
    const command = subject.command(...writes);
    const first = await subject.shard.write(command);
    await between(subject);
    expect(await subject.shard.write({ ...command, retry: true })).toEqual(first);
    expect(outcomes(first)).toEqual(['created', 'mapper_parsing_exception', 'updated', 'not_found']);
    expect(await subject.events()).toHaveLength(3);
  });

  test('while the first is still waiting has one effect', async () => {
    const subject = await open();
    const command = subject.command(index('a', {}));
    const [first, second] = await Promise.all([subject.shard.write(command), subject.shard.write(command)]);
    expect([second, await subject.events()]).toMatchObject([first, { length: 1 }]);
  });

  test('after only its first message landed goes on from there', async () => {
    const subject = await open({ maxBatchBytes: 400 });
    const command = subject.command(...['a', 'b', 'c', 'd', 'e'].map((id) => index(id, {})));
    onNextAppend(subject, (append) =>
      append().then(() => Promise.reject(new AnnalError('log_unavailable_exception', 'gone'))),
    );
    await expect(subject.shard.write(command)).rejects.toMatchObject({
      type: 'shard_not_available_exception',
    });
    await subject.restart();
    expect(outcomes(await subject.shard.write({ ...command, retry: true }))).toEqual(
      Array(5).fill('created'),
    );
    expect((await subject.events()).map((event) => event.id).join('')).toBe('abcde');
  });

  test('too late to be recognised is refused, and the producer’s last is always recognised', async () => {
    const subject = await open();
    const [old, last] = [subject.command(index('a', {})), subject.command(index('b', {}))];
    await subject.shard.write(old);
    const answer = await subject.shard.write(last);
    subject.now += 3_600_000_000;
    await subject.shard.write({ id: { producer: 'other', sequence: 0 }, writes: [index('c', {})] });
    await subject.restart();
    await expect(subject.shard.write({ ...old, retry: true })).rejects.toMatchObject({
      type: 'unavailable_shards_exception',
    });
    expect(await subject.shard.write({ ...last, retry: true })).toEqual(answer);
  });
});

describe('a command of the inbox', () => {
  const command = (sequence, ...writes) => ({ id: { producer: 'inbox', sequence }, writes });

  test('that a later one has overtaken is refused, also after a restart', async () => {
    const subject = await open();
    const late = command(1, update('a', { n: 1 }));
    const [, overtaken] = await Promise.allSettled([
      subject.shard.write(command(2, index('a', { n: 2 }))),
      subject.shard.write(late),
    ]);
    expect(overtaken.status).toBe('rejected');
    await subject.restart();
    await expect(subject.shard.write(late)).rejects.toThrow(/later batch/);
    expect(await subject.events()).toHaveLength(1);
  });

  test('lets no write pass one that failed for a passing reason', async () => {
    const addMappings = () => Promise.reject(new AnnalError('node_not_connected_exception', 'away'));
    const subject = await open({ addMappings });
    await subject.shard.write(command(1, index('a', {}), index('a', { n: 1 }), index('a', {})));
    expect(await subject.events()).toHaveLength(1);
  });
});

describe('a definition', () => {
  test('that accepted an event is the one that indexes it, also in a rebuild', async () => {
    const subject = await open({ mappings: { dynamic: false } });
    await subject.write(index('before', { n: 'not a number' }));
    await subject.shard.define(
      subject.change({ mappings: { dynamic: false, properties: { n: { type: 'long' } } } }),
    );
    await subject.write(index('after', { n: 7 }));
    await subject.restart({ wipe: true });
    const numbers = await subject.shard.read({}, async ({ segments }) => [
      ...(await segments[0].numbers('n')).values,
    ]);
    expect([numbers, await visibleIds(subject)]).toEqual([[7], ['after', 'before']]);
  });

  test('gains no field from a document that is refused', async () => {
    const subject = await open({ mappings: { properties: { n: { type: 'long' } } } });
    expect(outcomes(await subject.write(index('a', { fresh: 1, n: 'x' })))).toEqual([
      'mapper_parsing_exception',
    ]);
    expect([subject.definition.version, await subject.events()]).toEqual([1, []]);
  });

  test.each([
    [{ state: 'close' }, 'index_closed_exception'],
    [{ settings: { 'index.blocks.write': 'true' } }, 'cluster_block_exception'],
  ])('with %j stops writes once it is recorded', async (change, type) => {
    const subject = await open();
    await subject.shard.define(subject.change(change));
    expect(outcomes(await subject.write(index('a', {})))).toEqual([type]);
  });
});

describe('index files', () => {
  test.each(['commit', '.segment', '.ends'])(
    'with a flipped byte in %s are never believed',
    async (suffix) => {
      const subject = await open();
      await subject.write(...['a', 'a', 'b', 'c', 'd'].map((id) => index(id, {})));
      await subject.shard.stop();
      flip(filesUnder(subject.directory, suffix)[0], 12);
      await expect(subject.start()).rejects.toMatchObject({ type: 'corrupt_index_exception' });
    },
  );

  test('that cannot be written hold back writes and lose nothing', async () => {
    let full = true;
    const run = (name, input) =>
      full && name === 'flush' ? Promise.reject(new Error('no space')) : inlineJobs.run(name, input);
    const subject = await open({
      jobs: { run },
      settings: { 'index.translog.flush_threshold_size': '300b' },
    });
    const write = (id) => subject.write(index(id, {}, { reason: 'x'.repeat(300) }));
    await write('a');
    await write('b');
    await expect(write('c')).rejects.toMatchObject({ type: 'rejected_execution_exception' });
    expect(await visibleIds(subject)).toEqual(['a', 'b']);
    full = false;
    await write('c');
    expect(await visibleIds(subject)).toEqual(['a', 'b', 'c']);
  });

  test('stay readable for a view while a merge replaces them', async () => {
    const subject = await open();
    await subject.write(index('a', { n: 1 }), index('b', {}));
    await subject.shard.flush();
    const source = await subject.shard.read({}, async ({ segments }) => {
      await subject.write(index('a', { n: 2 }));
      await subject.shard.merge(1);
      return (await segments[0].event((await segments[0].roots())[0])).source;
    });
    expect(source).toBe('{"n":1}');
    expect(subject.shard.statistics()).toMatchObject({
      latestSegments: 1,
      historySegments: 1,
      awaitingMerge: 0,
    });
  });
});

test('the shards of a node together buffer no more than their budget', async () => {
  const budget = new BufferBudget(5000);
  const subjects = [await open({ budget }), await open({ budget }), await open({ budget })];
  for (let i = 0; i < 90; i++) {
    await subjects[i % 3].write(index(`id${i}`, {}));
    expect(subjects.reduce((total, { shard }) => total + shard.statistics().unflushedBytes, 0)).toBeLessThan(
      5500,
    );
  }
});
