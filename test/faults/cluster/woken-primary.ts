import { GetDocuments, WriteDocuments } from '#protocol';
import { dataNode, NatsBus } from '#transport';
import { eventually } from '../../harness';
import { violationsIn } from './checker';
import { History, type RecordedWrite } from './history';
import type { Sabotage, TestCluster } from './test-cluster';
import { finalStateOf } from './workload';

/**
 * Pauses a primary until another has replaced it and taken a write. When it wakes, and before it has heard of that, it
 * gets a read and a write such as a gateway with old metadata would send. Gives how each ended, and the checker's word.
 */
export async function wakeReplacedPrimary(cluster: TestCluster, index: string, sabotage: Sabotage = {}) {
  const history = new History();
  const record = async (
    value: string,
    expectedVersion: number,
    send: () => Promise<number>,
  ): Promise<void> => {
    const write: RecordedWrite = {
      id: 'a',
      value,
      expectedVersion,
      outcome: 'unknown',
      start: performance.now(),
      end: Infinity,
    };
    history.writes.push(write);
    Object.assign(write, { version: await send(), outcome: 'acknowledged', end: performance.now() });
  };
  const put = async (value: string) => (await cluster.http.put(`/${index}/_doc/a`, { value })).body._version;

  await record('first', 0, () => put('first'));
  const [old] = await cluster.nodesOf(index);
  const { uuid } = (await cluster.http.get(`/${index}/_settings`)).body[index].settings.index;
  await cluster.sabotage(old, { ...sabotage, deaf: true });
  cluster.signal(old, 'SIGSTOP');
  await eventually(async () =>
    expect((await cluster.http.get('/_cluster/state/nodes')).body.nodes).not.toHaveProperty([old]),
  );
  await record('second', 1, () => put('second'));
  const final = await finalStateOf(cluster, index, ['a']);

  const bus = new NatsBus(cluster.link);
  const address = { uuid, shard: 0, metadataVersion: 0 };
  const start = performance.now();
  const read = bus.call(dataNode(old), GetDocuments, { address, lookups: [{ id: 'a' }] }).then(([found]) => {
    const { value } = JSON.parse(found!.source!);
    history.reads.push({ id: 'a', version: Number(found!.version), value, start, end: performance.now() });
  });
  const write = record('late', 1, async () => {
    const writes = [{ action: 'index' as const, id: 'a', source: '{"value":"late"}' }];
    const command = { id: { producer: 'test', sequence: 1 }, writes };
    const [result] = await bus.call(dataNode(old), WriteDocuments, { address, command });
    return 'version' in result ? Number(result.version) : Promise.reject(result.error);
  });
  cluster.signal(old, 'SIGCONT');
  const outcomes = await Promise.allSettled([read, write]);
  await cluster.sabotage(old, {});
  return {
    outcomes: outcomes.map((outcome) => (outcome.status === 'rejected' ? outcome.reason.type : 'answered')),
    violations: violationsIn(history, final),
  };
}
