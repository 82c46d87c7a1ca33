import { pino } from 'pino';
import { deferred } from '#actors';
import { AnnalError } from '#errors';
import { MemoryEventLog, systemClock } from '#events';
import { MetadataView } from '#metadata';
import { NodeSettings, startMicroservice } from '#platform';
import { AddDynamicMappings, ExecuteCommand, GetShardStatistics, RegisterNode, RollOver } from '#protocol';
import { CONTROLLER, dataNode, InProcessBus } from '#transport';
import { IndexStreams } from './commands/index-streams';
import { ControllerModule } from './controller.module';
import { MAX_ABSENT_ROUNDS, NodeWatch } from './nodes/node-watch';

let log, bus, closers, nextId;

beforeEach(() => {
  // The tests call the rounds and sweeps themselves.
  jest.useFakeTimers({
    doNotFake: [
      'nextTick',
      'performance',
      'queueMicrotask',
      'setImmediate',
      'setTimeout',
      'clearTimeout',
      'Date',
    ],
  });
  log = new MemoryEventLog({ exclusive: false });
  bus = new InProcessBus();
  closers = [];
  nextId = 0;
});

afterEach(async () => {
  for (const close of closers.reverse()) await close();
  jest.useRealTimers();
});

async function startControllerAt(address) {
  const metadata = await MetadataView.open(log);
  const logger = pino({ level: 'silent' });
  const platform = {
    bus,
    log,
    metadata,
    clock: systemClock,
    logger,
    nodeSettings: new NodeSettings(new Map()),
    repoPaths: [],
  };
  const service = await startMicroservice(ControllerModule, address, platform);
  closers.push(
    () => metadata.close(),
    () => service.close(),
  );
  const call = (endpoint, request) => bus.call(address, endpoint, request);
  const submission = (options) => ({
    origin: { id: options?.id ?? `c${nextId++}` },
    timeoutMs: options?.timeoutMs ?? 10_000,
  });
  return {
    metadata,
    service,
    call,
    register: (name) => call(RegisterNode, { name, roles: ['data'], attributes: {} }),
    execute: (command, options) => call(ExecuteCommand, { command, ...submission(options) }),
    rollOver: (request) => call(RollOver, { request, ...submission() }),
  };
}

async function startNode(controller, name, handler = async () => {}) {
  closers.push(await bus.serve(dataNode(name), handler));
  await controller.register(name);
}

const create = (name, rest) => ({ type: 'create_index', name, ...rest });

it('gives a retried command one effect, also through another controller', async () => {
  const first = await startControllerAt('one');
  await startNode(first, 'a');
  const { event } = await first.execute(create('parcels'), { id: 'same' });
  const second = await startControllerAt('two');
  expect(await second.execute(create('parcels'), { id: 'same' })).toMatchObject({
    event: { uuid: event.uuid, recorded_at: event.recorded_at },
    acknowledged: true,
  });
  expect(await log.listIndices()).toEqual([event.uuid]);
});

it('decides again when another controller got there first', async () => {
  const controllers = [await startControllerAt('one'), await startControllerAt('two')];
  await startNode(controllers[0], 'a');
  const attempts = controllers.flatMap(({ execute }, at) => [
    execute(create('shared')),
    execute(create(`own-${at}`)),
  ]);
  const refusals = (await Promise.allSettled(attempts)).filter(({ status }) => status === 'rejected');
  expect(refusals.map(({ reason }) => reason.type)).toEqual(['resource_already_exists_exception']);
  const { indices } = await controllers[1].metadata.fresh();
  expect([...indices.keys()].sort()).toEqual(['own-0', 'own-1', 'shared']);
});

it('acknowledges after the shards, and serves other commands while it waits', async () => {
  const controller = await startControllerAt('one');
  const [asked, answered] = [deferred(), deferred()];
  await startNode(controller, 'a', async (_pattern, { address }) => {
    asked.resolve(address);
    await answered.promise;
  });
  let outcome;
  const creation = controller.execute(create('parcels')).then((result) => (outcome = result));
  const { uuid } = await asked.promise;
  const mappings = { properties: { code: { type: 'long' } } };
  const added = await controller.call(AddDynamicMappings, { uuid, mappings });
  expect(added.definition).toMatchObject({ version: 2, mappings });
  expect(await controller.call(AddDynamicMappings, { uuid, mappings })).toEqual(added);
  expect(outcome).toBeUndefined();
  answered.resolve();
  expect((await creation).acknowledged).toBe(true);
});

it('keeps a change that the shards did not record in time, and says so each time it is asked for', async () => {
  const controller = await startControllerAt('one');
  await startNode(controller, 'a', () =>
    Promise.reject(new AnnalError('shard_not_available_exception', 'away')),
  );
  const block = { type: 'add_block', target: { expression: 'parcels' }, block: 'write' };
  const options = { timeoutMs: 20 };
  expect(await controller.execute(create('parcels'), options)).toMatchObject({ acknowledged: false });
  expect(await controller.execute(block, options)).toMatchObject({
    acknowledged: false,
    event: { type: 'settings_changed' },
  });
  expect(await controller.execute(block, options)).toMatchObject({ acknowledged: false, event: undefined });
});

it('deletes streams with their index, and sweeps up after a crash without touching unknown records', async () => {
  const controller = await startControllerAt('one');
  await startNode(controller, 'a');
  const kept = (await controller.execute(create('kept'))).event.uuid;
  const gone = (await controller.execute(create('gone'))).event.uuid;
  await controller.execute({ type: 'delete_indices', target: { expression: 'gone' } });
  expect(await log.listIndices()).toEqual([kept]);

  for (const uuid of [gone, 'never-created', 'unknown']) await log.createIndex(uuid, 1);
  for (const uuid of [gone, 'unknown']) await log.shard(uuid, 0).append(Buffer.from('{}\n'), 0);
  const streams = controller.service.get(IndexStreams);
  await streams.sweep();
  expect(await log.listIndices()).toEqual([kept, 'never-created', 'unknown']);
  await streams.sweep();
  expect(await log.listIndices()).toEqual([kept, 'unknown']);
});

it('moves the shards of a node that nobody can reach to a live one', async () => {
  const controller = await startControllerAt(CONTROLLER);
  await controller.register('a');
  await startNode(controller, 'b', async () => ({}));
  const settings = { 'index.number_of_shards': '2', 'index.number_of_replicas': '0' };
  await controller.execute(create('parcels', { settings }), { timeoutMs: 0 });
  for (let round = 0; round <= MAX_ABSENT_ROUNDS; round++) {
    expect(controller.metadata.current.nodes.has('a')).toBe(true);
    await controller.service.get(NodeWatch).round();
    await new Promise(setImmediate);
  }
  await controller.execute({ type: 'assign_shards' });
  expect(controller.metadata.current.indices.get('parcels').primaries).toEqual(['b', 'b']);
});

it('rolls over once when many find the same condition met', async () => {
  const controller = await startControllerAt('one');
  await startNode(controller, 'a', async (pattern, { address }) => {
    if (pattern !== GetShardStatistics.pattern) return undefined;
    const isFull = address.uuid === controller.metadata.current.indices.get('scans-1').uuid;
    return { documents: isFull ? 10 : 0, segmentBytes: 0, unflushedBytes: 0 };
  });
  await controller.execute(create('scans-1', { aliases: [{ name: 'scans' }] }));
  const request = { name: 'scans', conditions: { max_docs: 10 } };
  const outcomes = await Promise.all([1, 2, 3].map(() => controller.rollOver(request)));
  expect(outcomes.filter(({ rolledOver }) => rolledOver)).toMatchObject([
    { oldIndex: 'scans-1', newIndex: 'scans-000002' },
  ]);
});
