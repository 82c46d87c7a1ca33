import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import { pino } from 'pino';
import { AnnalError } from '#errors';
import { NatsLink } from '#log';
import { startNats } from '../../../test/harness';
import { endpoint } from './bus';
import { InProcessBus } from './in-process-bus';
import { NatsBus } from './nats/nats-bus';

const Work = endpoint('work');
const BEAT_MS = 40;
const failure = (type) => expect.objectContaining({ type });

let nats;
const links = [];
beforeAll(async () => (nats = await startNats()));
afterAll(async () => {
  await Promise.all(links.map((link) => link.close()));
  await nats.close();
});

async function natsBus(beatMs?) {
  const link = await NatsLink.open(nats.url, 'test', pino({ level: 'silent' }));
  links.push(link);
  return { link, bus: new NatsBus(link, beatMs) };
}

/** A handler that never answers, with promises of its start and of its cancellation. */
function stuckHandler() {
  let begin;
  const started = new Promise((resolve) => (begin = resolve));
  const aborted = started.then(({ abort }) => abort);
  const handler = (_pattern, _request, signal) => {
    begin({ abort: once(signal, 'abort') });
    return new Promise(() => {});
  };
  return { handler, started, aborted };
}

let addresses = 0;
let address;
beforeEach(() => (address = `node.test-${++addresses}`));

describe.each([
  ['in one process', async () => Array(2).fill(new InProcessBus())],
  ['over NATS', async () => [(await natsBus()).bus, (await natsBus()).bus]],
])('the bus %s', (_, open) => {
  let caller, server;
  beforeAll(async () => ([caller, server] = await open()));
  const serveEcho = () => server.serve(address, async (pattern, request) => ({ pattern, request }));

  it('carries plain data with nothing lost', async () => {
    await serveEcho();
    const sent = { long: 2n ** 63n - 1n, rows: Int32Array.of(1, 2), keys: new Map([['__proto__', NaN]]) };
    const { pattern, request } = await caller.call(address, Work, sent);
    expect(pattern).toBe('work');
    expect(request.long).toBe(2n ** 63n - 1n);
    expect([...request.rows]).toEqual([1, 2]);
    expect([...request.keys]).toEqual([['__proto__', NaN]]);
  });

  it('gives each of many callers its own answer', async () => {
    await serveEcho();
    const numbers = Array.from({ length: 200 }, (_, n) => n);
    const answers = await Promise.all(numbers.map((n) => caller.call(address, Work, n)));
    expect(answers.map(({ request }) => request)).toEqual(numbers);
  });

  it('carries requests and replies past the largest NATS message', async () => {
    await serveEcho();
    const bytes = randomBytes(9_000_000);
    expect(bytes.equals((await caller.call(address, Work, bytes)).request)).toBe(true);
  });

  it("passes on a handler's refusal whole", async () => {
    const refusal = new AnnalError('outer', 'no', { index: 'a' }, new AnnalError('inner', 'because'));
    await server.serve(address, () => Promise.reject(refusal));
    const error = await caller.call(address, Work, null).catch((thrown) => thrown);
    expect(AnnalError.describe(error)).toEqual(AnnalError.describe(refusal));
  });

  it('says when nobody serves an address, or no longer', async () => {
    await expect(caller.call(address, Work, 1)).rejects.toEqual(failure('node_not_connected_exception'));
    const stop = await serveEcho();
    await stop();
    await expect(caller.call(address, Work, 1)).rejects.toEqual(failure('node_not_connected_exception'));
  });

  it('cancels the handler with the call', async () => {
    const { handler, started, aborted } = stuckHandler();
    await server.serve(address, handler);
    const caring = new AbortController();
    const outcome = caller.call(address, Work, 1, { signal: caring.signal }).catch((error) => error);
    await started;
    caring.abort();
    expect(await outcome).toEqual(failure('task_cancelled_exception'));
    await aborted;
  });

  it('gives up at the time-out, and cancels the handler', async () => {
    const { handler, aborted } = stuckHandler();
    await server.serve(address, handler);
    const call = caller.call(address, Work, 1, { timeoutMs: 20 });
    await expect(call).rejects.toEqual(failure('receive_timeout_transport_exception'));
    await aborted;
  });
});

describe('signs of life over NATS', () => {
  let caller, server;
  beforeEach(async () => ([caller, server] = [await natsBus(BEAT_MS), await natsBus(BEAT_MS)]));

  it('keep a call open for longer than silence would', async () => {
    await server.bus.serve(address, () => pause(25 * BEAT_MS, 'done'));
    expect(await caller.bus.call(address, Work, 1)).toBe('done');
  });

  it('tell the caller that the service died, and that the call may have had its effect', async () => {
    const { handler, started } = stuckHandler();
    await server.bus.serve(address, handler);
    const outcome = caller.bus.call(address, Work, 1).catch((error) => error);
    await started;
    await server.link.close();
    expect(await outcome).toEqual(failure('receive_timeout_transport_exception'));
  });

  it('tell the caller that the service hangs', async () => {
    server.link.connection.subscribe(`annal.bus.call.${address}`);
    await server.link.connection.flush();
    const call = caller.bus.call(address, Work, 1);
    await expect(call).rejects.toEqual(failure('receive_timeout_transport_exception'));
  });

  it('stop the work of a caller that died', async () => {
    const { handler, started, aborted } = stuckHandler();
    await server.bus.serve(address, handler);
    const outcome = caller.bus.call(address, Work, 1).catch((error) => error);
    await started;
    await caller.link.connection.close();
    await aborted;
    await caller.link.close();
    expect(await outcome).toEqual(failure('receive_timeout_transport_exception'));
  });
});
