import { randomBytes } from 'node:crypto';
import { type Annal, startAnnal } from '../../harness';
import { documentedLimits } from './documented-limits';
import { INBOX_SIZE_MB, INBOX_TRIALS } from './inbox-trials';
import { INDEX_TRIALS } from './index-trials';
import { MAX_OPEN_CONTEXTS, QUEUE_TRIALS } from './queue-trials';
import { REQUEST_TRIALS } from './request-trials';
import { SEARCH_TRIALS } from './search-trials';
import { HEAP_CAP, MB, times } from './trial';

const TRIALS = { ...REQUEST_TRIALS, ...QUEUE_TRIALS, ...INDEX_TRIALS, ...SEARCH_TRIALS, ...INBOX_TRIALS };
const limits = documentedLimits();
let annal: Annal;

beforeAll(async () => {
  // Every other limit is tried at its default.
  const settings = [`inbox.max_size=${INBOX_SIZE_MB}mb`, `search.max_open_contexts=${MAX_OPEN_CONTEXTS}`];
  const args = ['--nats-port', '0', ...settings.flatMap((setting) => ['--set', setting])];
  annal = await startAnnal({ args, nodeArgs: [HEAP_CAP] });
  await annal.put('/notes', {
    settings: { analysis: { analyzer: { grams: { tokenizer: 'ngram' } } } },
    mappings: {
      properties: {
        parts: { type: 'nested' },
        tag: { type: 'keyword' },
        grams: { type: 'text', analyzer: 'grams' },
      },
    },
  });
  await annal.put('/notes/_doc/1', { n: 0, text: 'a b', tag: times(1025, (at) => `t${at}`) });
  await annal.put('/notes/_doc/2', { n: 1e6, many: times(6000, (at) => at) });
  await annal.put('/large', { mappings: { enabled: false } });
  for (const id of [0, 1, 2])
    await annal.put(`/large/_doc/${id}`, { text: randomBytes(3 * MB).toString('base64') });
});

afterAll(() => annal.close());

it('has a trial for each limit in the manual, and for no other', () => {
  const tried = Object.keys(TRIALS).filter((name) => TRIALS[name].length > 0);
  expect(tried.sort()).toEqual(limits.map(({ name }) => name).sort());
});

describe.each(limits)('$name', ({ name, outcome }) => {
  it.each(TRIALS[name] ?? [])(`gives ${outcome}, names %s, and carries on`, async (named, exceed) => {
    const { status, text } = await exceed(annal);
    expect([String(status), text.slice(0, 5000)]).toEqual([outcome, expect.stringContaining(named)]);
    expect((await annal.get('/notes/_count')).body.count).toBe(2);
  });
});
