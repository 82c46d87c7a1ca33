import { pino } from 'pino';
import { JetStreamLog, NatsLink } from '#log';
import { Random } from '../../bench/random';
import { eventually } from '../../harness';
import { CONTROLLER_FAULTS, NATS_FAULTS, NODE_FAULTS } from './faults';
import { NATS_SERVERS } from './nats-cluster';
import { IS_LONG_RUN, report, SEED } from './run';
import { CONTROLLERS, DATA_NODES, GATEWAYS, TestCluster } from './test-cluster';
import { wakeReplacedPrimary } from './woken-primary';
import { Workload } from './workload';

const HOUR_MS = 3_600_000;
const RESUME_LIMIT_MS = 5000;
const WRITES_UNDER_FAULT = IS_LONG_RUN ? 60 : 10;
const LONG_ROUNDS = Number(process.env.FAULT_ROUNDS ?? 3);

jest.setTimeout(IS_LONG_RUN ? 3_600_000 : 240_000);

const inLongRun = IS_LONG_RUN ? it : it.skip;
const cluster = new TestCluster();
let index;
let workload;
let indices = 0;

beforeAll(() => cluster.startAll());
afterAll(() => cluster.close());

afterEach(async () => {
  await workload?.stop();
  workload = undefined;
  await cluster.http.delete(`/${index}`);
});

/** A low threshold has flushes and merges go on among the faults. */
async function createIndex(settings = {}) {
  index = `ledger-${++indices}`;
  const created = await cluster.http.put(`/${index}`, {
    settings: { 'translog.flush_threshold_size': '4kb', ...settings },
    mappings: { properties: { value: { type: 'keyword' } } },
  });
  expect(created.body).toMatchObject({ acknowledged: true });
  await cluster.whole();
}

async function startWorkload(settings = {}) {
  await createIndex(settings);
  workload = new Workload(cluster, index, SEED);
  await workload.progress();
}

/** The short run takes one fault of each family, and the long run each fault several times. */
function faultsToRun() {
  const random = new Random(SEED * 7919 + 1);
  const families = [NODE_FAULTS, CONTROLLER_FAULTS, NATS_FAULTS].map((family) => Object.entries(family));
  if (!IS_LONG_RUN) return families.map((family) => random.pick(family));
  return Array.from({ length: LONG_ROUNDS }, () => random.shuffled(families.flat())).flat();
}

it(`loses, doubles and hides no write under faults (FAULT_SEED=${SEED})`, async () => {
  await startWorkload();
  for (const [name, fault] of faultsToRun()) {
    const undo = await fault(cluster, index);
    const startedAt = performance.now();
    await workload.progress(1);
    const resumedAt = performance.now();
    await workload.progress(WRITES_UNDER_FAULT);
    const [pause, rest] = [resumedAt - startedAt, performance.now() - resumedAt].map(Math.round);
    report(`${name}: writes resumed after ${pause} ms, and ${WRITES_UNDER_FAULT} more took ${rest} ms`);
    await undo();
    await cluster.whole();
    await workload.progress();
  }
  expect(await workload.violations()).toEqual([]);
  const { writes, reads, pastReads, failures } = workload.history;
  report(
    `${writes.length} writes, ${reads.length} reads, ${pastReads.length} past reads, ${failures.length} failed`,
  );
  for (const failure of new Set<string>(failures)) report(failure);
  expect((await cluster.http.post(`/${index}/_audit/verify`)).body).toMatchObject({ valid: true });
});

it('fails no request in a rolling restart', async () => {
  await startWorkload({ number_of_shards: 2, number_of_replicas: IS_LONG_RUN ? 1 : 0 });
  const some = [(await cluster.nodesOf(index))[0], cluster.leadingController(), GATEWAYS[0]];
  for (const name of IS_LONG_RUN ? [...DATA_NODES, ...CONTROLLERS, ...GATEWAYS] : some) {
    // As a load balancer does, the clients stop choosing a gateway before it is stopped.
    if (cluster.gateways.delete(name)) await workload.progress();
    expect(await cluster.end(name, 'SIGTERM')).toBe(0);
    await cluster.start(name);
    await cluster.whole();
  }
  for (const name of IS_LONG_RUN ? NATS_SERVERS : []) {
    await cluster.logLeaderOf(index);
    await cluster.nats.end(name, 'SIGTERM');
    await cluster.nats.start(name);
    await workload.progress();
  }
  expect(await workload.violations()).toEqual([]);
  expect(workload.history.failures).toEqual([]);
});

it('keeps time and the past as they are, while a shard moves between nodes with wrong clocks', async () => {
  await startWorkload();
  const move = async (node) => {
    await cluster.http.put(`/${index}/_settings`, { 'routing.allocation.exclude._name': node });
    await eventually(async () => expect(await cluster.nodesOf(index)).not.toContain(node));
    await workload.progress();
  };
  for (const offset of [-HOUR_MS, HOUR_MS, -HOUR_MS]) {
    const [primary] = await cluster.nodesOf(index);
    await cluster.sabotage(primary, { clockOffsetMs: offset });
    await workload.progress();
    await move(primary);
    await cluster.sabotage(primary, {});
  }
  expect(await workload.violations()).toEqual([]);
  expect(workload.history.failures).toEqual([]);
  const { _recorded_at } = (await cluster.http.put(`/${index}/_doc/last`, { value: 'last' })).body;
  expect(Date.parse(_recorded_at)).toBeGreaterThan(Date.now());
  expect((await cluster.http.get(`/${index}/_doc/last?as_of=${_recorded_at}`)).body.found).toBe(true);
});

it('lets a primary that wakes after being replaced neither append nor answer', async () => {
  await createIndex();
  expect(await wakeReplacedPrimary(cluster, index)).toEqual({
    outcomes: ['shard_not_available_exception', 'shard_not_available_exception'],
    violations: [],
  });
  await cluster.whole();
  expect((await cluster.http.get(`/${index}/_doc/a/_history`)).body.total).toBe(2);
});

it('has a checker that fails once fencing is switched off', async () => {
  await createIndex();
  const { violations } = await wakeReplacedPrimary(cluster, index, { unfenced: true });
  expect(violations).toEqual(
    expect.arrayContaining([expect.stringMatching(/^lost write/), expect.stringMatching(/^stale read/)]),
  );
});

inLongRun.each([
  ['kill the primary', 1],
  ['kill the primary', 0],
  ['pause the primary', 1],
])('resumes writes within five seconds: %s, with %d replicas', async (name, replicas) => {
  await createIndex({ number_of_replicas: replicas });
  await cluster.http.put(`/${index}/_doc/a`, { value: 'before' });
  const undo = await NODE_FAULTS[name](cluster, index);
  const startedAt = performance.now();
  const { status } = await cluster.http.put(`/${index}/_doc/a`, { value: 'after' });
  const tookMs = Math.round(performance.now() - startedAt);
  report(`${name}, with ${replicas} replicas: the next write took ${tookMs} ms`);
  await undo();
  expect(status).toBe(200);
  expect(tookMs).toBeLessThan(RESUME_LIMIT_MS);
});

inLongRun("takes no stream's end from a NATS server that has been cut off and replaced", async () => {
  await createIndex();
  const { uuid } = (await cluster.http.get(`/${index}/_settings`)).body[index].settings.index;
  const leader = await cluster.logLeaderOf(index);
  const url = (await cluster.nats.urlFor('pinned')).split(',')[NATS_SERVERS.indexOf(leader)];
  const link = await NatsLink.open(url, 'pinned', pino({ level: 'silent' }));
  try {
    const stream = (await JetStreamLog.open(link, { exclusive: false })).shard(uuid, 0);
    const before = await stream.lastSequence();
    const mend = cluster.nats.isolate(leader);
    expect((await cluster.http.put(`/${index}/_doc/a`, { value: 'after' })).status).toBe(201);
    const end = stream.lastSequence();
    const answer = await link.manager.streams.info(`ANNAL_LOG_${uuid}_0`).catch(() => undefined);
    report(
      `the server that was cut off ${answer?.state.last_seq === before ? 'gave a stale end' : 'was silent'}`,
    );
    mend();
    expect(await end).toBeGreaterThan(before);
  } finally {
    await link.close();
  }
});
