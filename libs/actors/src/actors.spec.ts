import { Chore, deferred, Mailbox, Semaphore, Supervisor } from '.';

describe('a mailbox', () => {
  test('gives what has gathered in groups, and pushes back when it is full', async () => {
    const mailbox = new Mailbox(10);
    expect(['a', 'b', 'c', 'd'].map((message) => mailbox.offer(message, 4))).toEqual([
      true,
      true,
      true,
      false,
    ]);
    expect(await mailbox.take(8)).toEqual(['a', 'b']);
    expect(mailbox.offer('e', 100)).toBe(true);
    expect([await mailbox.take(8), await mailbox.take(8)]).toEqual([['c'], ['e']]);
  });

  test('wakes its reader when it closes, and hands back what was left', async () => {
    const [empty, holding] = [new Mailbox(10), new Mailbox(10)];
    const taking = empty.take(1);
    holding.offer('a', 1);
    expect([empty.close(), await taking, holding.close(), holding.offer('b', 1)]).toEqual([
      [],
      [],
      ['a'],
      false,
    ]);
  });
});

test('a semaphore passes its place on in order, also after a failure', async () => {
  const semaphore = new Semaphore(1);
  const gate = deferred();
  const started = [];
  const tasks = ['a', 'b', 'c'].map((name) => semaphore.run(() => (started.push(name), gate.promise)));
  expect(started).toEqual(['a']);
  gate.reject(new Error('no'));
  await Promise.allSettled(tasks);
  expect(started).toEqual(['a', 'b', 'c']);
});

describe('a supervisor', () => {
  beforeEach(() => jest.useFakeTimers({ now: 0 }));
  afterEach(() => jest.useRealTimers());

  function newActor(after) {
    const failing = deferred();
    const actor = { after, stopped: false, failure: undefined, failed: failing.promise };
    return Object.assign(actor, {
      fail: (reason) => ((actor.failure = reason), failing.resolve()),
      stop: async () => void (actor.stopped = true),
    });
  }

  test('replaces an actor that fails, and tells the next one why', async () => {
    const supervisor = new Supervisor({ start: async (failure) => newActor(failure), onFailure: () => {} });
    const first = await supervisor.running(1000);
    first.fail('fenced');
    expect(supervisor.current).toBeUndefined();
    const waiting = supervisor.running(1000);
    await jest.advanceTimersByTimeAsync(25);
    const second = await waiting;
    await supervisor.stop();
    expect([first.stopped, second.after, second.stopped]).toEqual([true, 'fenced', true]);
  });

  test('backs off up to a cap while starts fail', async () => {
    const times = [];
    const supervisor = new Supervisor({
      start: () => Promise.reject('down'),
      onFailure: () => times.push(Date.now()),
    });
    const waiting = supervisor.running(5000);
    await jest.advanceTimersByTimeAsync(8000);
    await supervisor.stop();
    expect(times).toEqual([0, 25, 75, 175, 375, 775, 1575, 3175, 5175, 7175]);
    expect([await waiting, supervisor.lastFailure]).toEqual([undefined, 'down']);
  });
});

describe('a chore', () => {
  beforeEach(() => jest.useFakeTimers({ now: 0 }));
  afterEach(() => jest.useRealTimers());

  test('runs once more for all the requests during a run, and again when it has asked to', async () => {
    const times = [];
    const chore = new Chore(
      async () => (times.push(Date.now()) < 3 ? 100 : undefined),
      () => 0,
    );
    for (let i = 0; i < 5; i++) chore.request();
    await jest.advanceTimersByTimeAsync(1000);
    expect(times).toEqual([0, 0, 100]);
  });

  test('pauses after a failure however often it is asked, and ends when it is stopped', async () => {
    const times = [];
    const chore = new Chore(
      () => Promise.reject(times.push(Date.now())),
      () => 300,
    );
    for (let i = 0; i < 7; i++) {
      chore.request();
      await jest.advanceTimersByTimeAsync(100);
    }
    chore.stop();
    await jest.advanceTimersByTimeAsync(1000);
    expect(times).toEqual([0, 300, 600]);
  });
});
