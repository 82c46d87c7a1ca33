import { pino } from 'pino';
import { AnnalError } from '#errors';
import { MemoryEventLog, systemClock } from '#events';
import { JetStreamInbox, JetStreamStore, NatsLink } from '#log';
import { MetadataView } from '#metadata';
import { NodeSettings } from '#platform';
import { ExecuteCommand, RegisterNode, WriteDocuments } from '#protocol';
import { CONTROLLER, dataNode, InProcessBus } from '#transport';
import { TestShard } from '../../../../libs/shard/src/testing/test-shard';
import { eventually, Producer, startNats } from '../../../../test/harness';
import { startController, startInbox } from '..';

const NODE = { name: 'n1', roles: ['data'], attributes: {} };
const logger = pino({ level: 'silent' });

let nats, link, producer, platform, shards, closers, serveWrite;
let commands = 0;

beforeAll(async () => {
  nats = await startNats();
  link = await NatsLink.open(nats.url, 'test', logger);
  producer = await Producer.connect(nats.url);
});

afterAll(async () => {
  await Promise.all([producer.close(), link.close()]);
  await nats.close();
});

/** Real streams, controller and shards. `serveWrite` stands between the inbox and a shard, to put faults there. */
beforeEach(async () => {
  const [log, bus] = [new MemoryEventLog(), new InProcessBus()];
  const metadata = await MetadataView.open(log);
  const [store, inbox] = [new JetStreamStore(link), new JetStreamInbox(link)];
  platform = {
    bus,
    log,
    metadata,
    store,
    inbox,
    logger,
    clock: systemClock,
    nodeSettings: new NodeSettings(),
    repoPaths: [],
  };
  shards = new Map();
  serveWrite = (write) => write();
  await bus.serve(dataNode(NODE.name), async (pattern, { address, command }) => {
    if (pattern !== WriteDocuments.pattern) return undefined;
    const { shard } = await shardOf(address.uuid);
    return serveWrite(() => shard.write(command));
  });
  closers = [metadata, await startController(platform)];
  await bus.call(CONTROLLER, RegisterNode, NODE);
  const heartbeat = setInterval(() => bus.call(CONTROLLER, RegisterNode, NODE), 500);
  closers.push({ close: () => clearInterval(heartbeat) });
});

afterEach(async () => {
  for (const part of closers.reverse()) await part.close();
  for (const shard of shards.values()) await (await shard).close();
  // The position stays, so each test also shows that an inbox that was made anew is read from its start.
  for (const stream of ['ANNAL_INBOX', 'ANNAL_REJECTED'])
    await link.manager.streams.delete(stream).catch(() => {});
});

function shardOf(uuid) {
  if (!shards.has(uuid)) shards.set(uuid, TestShard.open());
  return shards.get(uuid);
}

async function startPump(settings = {}) {
  const pump = await startInbox({ ...platform, nodeSettings: new NodeSettings(Object.entries(settings)) });
  closers.push(pump);
  return pump;
}

const execute = (command) =>
  platform.bus.call(CONTROLLER, ExecuteCommand, { command, origin: { id: `c${commands++}` }, timeoutMs: 0 });
const put = (body, headers = {}) =>
  producer.publish('annal.index.tools', body, { 'Annal-Id': 'a', ...headers });
const stored = async () => (await link.manager.streams.info('ANNAL_INBOX')).state.messages;
const drained = () => eventually(async () => expect(await stored()).toBe(0));
const rejectedBodies = async () =>
  (await platform.inbox.rejected({ after: 0, size: 100 })).messages.map(({ message }) =>
    Buffer.from(message.body).toString(),
  );

async function sourcesOf(name) {
  const shard = await shardOf(platform.metadata.current.indices.get(name).uuid);
  return (await shard.events()).map(({ source }) => JSON.parse(source));
}

it('sends a batch whose answer was lost to the same index, though its alias has moved', async () => {
  await execute({ type: 'create_index', name: 'tools-1', aliases: [{ name: 'tools' }] });
  await execute({ type: 'create_index', name: 'tools-2' });
  await (await startPump({ 'inbox.duplicate_window': '100ms' })).close();
  await put({ n: 1 }, { 'Annal-Op': 'update' });
  await put({ n: 1 });
  await put({ n: 1 }, { 'Annal-Op': 'update' });
  await put({ n: 2 }, { 'Annal-Op': 'update' });
  await producer.publish('annal.index.tools', { n: 3 });
  let sent = 0;
  serveWrite = (write) => write().then(() => Promise.reject(new Error(`answer ${++sent} is lost`)));
  const first = await startPump();
  await eventually(() => expect(sent).toBeGreaterThan(0));
  await first.close();

  const actions = [
    { action: 'remove', indices: ['tools-1'], aliases: ['tools'] },
    { action: 'add', indices: ['tools-2'], aliases: [{ name: 'tools' }] },
  ];
  await execute({ type: 'update_aliases', actions });
  await put({ n: 4 });
  serveWrite = (write) => write();
  await startPump({ 'inbox.duplicate_window': '100ms' });
  await drained();
  expect(await sourcesOf('tools-1')).toEqual([{ n: 1 }, { n: 2 }, { n: 3 }]);
  expect(await sourcesOf('tools-2')).toEqual([{ n: 4 }]);
  expect(await rejectedBodies()).toEqual(['{"n":1}']);
});

it('waits out passing failures in order, and keeps a bad message once', async () => {
  const fail = (type) => () => Promise.reject(new AnnalError(type, 'for now'));
  const faults = [
    fail('rejected_execution_exception'),
    fail('shard_not_available_exception'),
    async () => [{ error: { type: 'log_rejected_exception', reason: 'the disk is full' } }],
  ];
  serveWrite = (write) => (faults.shift() ?? write)();
  const reject = platform.inbox.reject.bind(platform.inbox);
  let interrupted = false;
  platform.inbox.reject = async (identity, rejections) => {
    if (interrupted || rejections.length === 0) return reject(identity, rejections);
    interrupted = true;
    await reject(identity, rejections.slice(0, 1));
    throw new Error('interrupted');
  };
  await startPump();
  for (const body of [{ n: 1 }, 'bad', { n: 2 }, 'worse']) await put(body);
  await drained();
  expect([faults.length, interrupted]).toEqual([0, true]);
  expect(await sourcesOf('tools')).toEqual([{ n: 1 }, { n: 2 }]);
  expect(await rejectedBodies()).toEqual(['bad', 'worse']);
});

it('takes no harm from a second controller', async () => {
  await Promise.all([startPump(), startPump()]);
  const numbers = Array.from({ length: 100 }, (_, n) => n);
  for (const n of numbers) await put(n % 10 === 0 ? `bad ${n}` : { n });
  await drained();
  expect(await sourcesOf('tools')).toEqual(numbers.filter((n) => n % 10 > 0).map((n) => ({ n })));
  expect(await rejectedBodies()).toEqual(numbers.filter((n) => n % 10 === 0).map((n) => `bad ${n}`));
});

it('refuses a publish when it is full, and drops nothing for a lower limit', async () => {
  await (await startPump({ 'inbox.max_size': '4kb' })).close();
  const accepted = [];
  const fill = async () => {
    for (let n = 0; n < 100; n++)
      accepted.push(await put({ n }, { 'Nats-Msg-Id': `m${n}` }).then(() => ({ n })));
  };
  await expect(fill()).rejects.toMatchObject({ api_error: { description: 'maximum bytes exceeded' } });
  await startPump({ 'inbox.max_size': '1kb' });
  await drained();
  expect(await sourcesOf('tools')).toEqual(accepted);
});

it('keeps a message with an id for the duplicate window, and lets the ones before it go', async () => {
  await startPump();
  await put({ n: 1 });
  await put({ n: 2 }, { 'Nats-Msg-Id': 'kept' });
  await eventually(async () => expect(await stored()).toBe(1));
  expect((await platform.inbox.state()).first).toBe(2);
});
