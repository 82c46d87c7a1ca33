import { gzipSync } from 'node:zlib';
import type { NatsError } from 'nats';
import { type Annal, eventually, ndjson, Producer, producerUrlOf } from '../../harness';
import { MB, type Refusal, times, type Trials } from './trial';

export const INBOX_SIZE_MB = 10;

async function producing<T>(annal: Annal, work: (producer: Producer) => Promise<T>): Promise<T> {
  const producer = await Producer.connect(producerUrlOf(annal));
  try {
    return await work(producer);
  } finally {
    await producer.close();
  }
}

const failedPublish = (error: NatsError): Refusal => ({
  status: 'The publish fails',
  text: error.api_error?.description ?? error.message,
});

const rejecting = (index, body) => async (annal: Annal) => {
  // The small inbox may still hold the messages of the trial before.
  await producing(annal, (producer) => eventually(() => producer.publish(`annal.bulk.${index}`, body())));
  return eventually(async () => {
    const { rejected } = (await annal.get(`/_rejected?index=${index}`)).body;
    return { status: 'Rejected', text: JSON.stringify(rejected[0].error) };
  });
};

/** Annal is paused meanwhile, so that nothing leaves the inbox. */
async function fillInbox(annal: Annal) {
  await annal.put('/waiting', { mappings: { enabled: false } });
  const source = { text: 'x'.repeat(MB) };
  const outcomes = await producing(annal, async (producer) => {
    process.kill(annal.pid, 'SIGSTOP');
    const publishes = times(INBOX_SIZE_MB + 1, () => producer.publish('annal.index.waiting', source));
    return Promise.allSettled(publishes).finally(() => process.kill(annal.pid, 'SIGCONT'));
  });
  const accepted = outcomes.filter(({ status }) => status === 'fulfilled').length;
  await eventually(async () => expect((await annal.get('/waiting/_count')).body.count).toBe(accepted));
  await producing(annal, (producer) => eventually(() => producer.publish('annal.index.waiting', source)));
  return failedPublish(outcomes.at(-1).reason);
}

export const INBOX_TRIALS: Trials = {
  'Waiting messages': [['maximum bytes exceeded', fillInbox]],
  'A message with its headers': [
    [
      'message size exceeds maximum',
      (annal) =>
        producing(annal, (producer) =>
          producer.publish('annal.index.notes', 'x'.repeat(8 * MB - 64 * 1024 + 1)).catch(failedPublish),
        ),
    ],
  ],
  'A body after decompression': [['32mb', rejecting('inflated', () => gzipSync(Buffer.alloc(33 * MB, ' ')))]],
  'Memory of one message': [['128mb', rejecting('crowded', () => '{"index":{}}\n{}\n'.repeat(500_000))]],
  'Indices that one bulk names': [
    [
      '200',
      rejecting('spread', () => ndjson(times(201, (at) => [{ index: { _index: `i${at}` } }, {}]).flat())),
    ],
  ],
};
