import { eventually, Producer, startAnnal, startNats } from '../harness';

const POSITION = 'annal.store.inbox.position';

let nats, annal, producer;

beforeAll(async () => {
  nats = await startNats();
  annal = await startAnnal({ args: ['--nats', nats.url] });
  producer = await Producer.connect(nats.url);
});

afterAll(async () => {
  await Promise.all([producer?.close(), annal?.close()]);
  await nats.close();
});

const rejections = (total) =>
  eventually(async () => expect((await annal.get('/_rejected')).body.total).toBe(total));

it('does not apply a rejected write when its batch is sent again and it would now succeed', async () => {
  await annal.put('/crates', { settings: { number_of_replicas: 0 } });
  const positions = [];
  producer.connection.subscribe(POSITION, { callback: (_, message) => positions.push(message) });
  await producer.connection.flush();
  // The id keeps the message in the inbox after it has been dealt with.
  const headers = { 'Annal-Id': 'c1', 'Annal-Op': 'update', 'Nats-Msg-Id': 'm1' };
  await producer.publish('annal.index.crates', { weight: 2 }, headers);
  await rejections(1);
  await annal.put('/crates/_doc/c1', { weight: 1 });

  // As a crash leaves it that comes before the end of the batch is recorded.
  await annal.stop();
  const [position] = positions;
  position.headers.delete('Nats-Expected-Last-Subject-Sequence');
  await producer.connection.jetstream().publish(POSITION, position.data, { headers: position.headers });
  await annal.start();
  await producer.publish('annal.index.crates', 'not JSON');
  await rejections(2);
  expect((await annal.get('/crates/_doc/c1')).body).toMatchObject({ _version: 1, _source: { weight: 1 } });
});
