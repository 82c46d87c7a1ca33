import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { ndjson, runAnnal, startAnnal } from '../harness';

let annal;
beforeAll(async () => (annal = await startAnnal()));
afterAll(() => annal.close());

const client = (args, input?) =>
  runAnnal(args, { input, env: { ANNAL_URL: annal.url, ANNAL_HISTORY: 'false' } });

async function exported(...args) {
  const { code, stdout, stderr } = await client(['export', '--page-size', '2', ...args]);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout;
}

const parsed = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

describe('serve', () => {
  it('says where it listens and where its data is', () => {
    expect(annal.output).toBe(
      `Annal is listening on ${annal.url}\nIts data is in ${annal.directory}\nThe console is at ${annal.url}/_console\n`,
    );
  });

  it('explains a locked directory, a busy port and an exposed address', async () => {
    const elsewhere = ['--data', join(annal.directory, 'other')];
    const runs = await Promise.all([
      runAnnal(['serve', '--port', '0', '--data', annal.directory]),
      runAnnal(['serve', '--port', new URL(annal.url).port, ...elsewhere]),
      runAnnal(['serve', '--port', '0', '--host', 'annal.invalid', ...elsewhere]),
    ]);
    expect(runs.map(({ code }) => code)).toEqual([1, 1, 1]);
    expect(runs[0].stderr).toContain(`is locked by another Annal (process ${annal.pid})`);
    expect(runs[1].stderr).toMatch(/^annal: port \d+ .* is in use.*\n$/);
    expect(runs[2].stderr).toContain('add --insecure');
  });
});

it('refuses TLS flags that would secure nothing', async () => {
  const data = ['--data', join(annal.directory, 'unused')];
  const [serving, keying, exporting] = await Promise.all([
    runAnnal(['serve', '--port', '0', '--nats-ca', 'ca.pem', ...data]),
    runAnnal(['keys', 'create', 'shop', '--all', '*', '--nats-creds', 'shop.creds', ...data]),
    runAnnal(['export', '--index', 'orders', '--url', annal.url, '--ca', 'ca.pem']),
  ]);
  expect(serving).toMatchObject({ code: 1, stderr: expect.stringMatching(/--nats-ca .* needs --nats/) });
  expect(keying).toMatchObject({ code: 1, stderr: expect.stringMatching(/--nats-creds .* needs --nats/) });
  expect(exporting).toMatchObject({ code: 1, stderr: expect.stringContaining('--ca needs') });
});

describe('import', () => {
  it('turns the rows of a gzipped table into versions', async () => {
    const file = join(annal.directory, 'stock.csv.gz');
    writeFileSync(file, gzipSync('code;price\r\n007;3\r\n008;1,5\r\n007;2,25\r\n'));
    const run = await client(['import', file, '--index', 'stock', '--id-field', 'code', '--actor', 'Zoë']);
    expect(run).toMatchObject({ code: 0, stdout: expect.stringContaining('Imported 3 records into stock') });

    const { body } = await annal.get('/stock/_doc/007/_history');
    expect(body.versions).toMatchObject([
      { _actor: 'Zoë', _source: { code: '007', price: 3 } },
      { _actor: 'Zoë', _source: { code: '007', price: 2.25 } },
    ]);
  });

  it('says what was refused, what was written and how to resume', async () => {
    const run = await client(['import', '-', '--index', 'partial'], '{"n":1}\n{"n":"one"}\n{"n":3}\n{"n":');
    expect(run.code).toBe(1);
    expect(run.stderr).toMatch(
      /line 2 was refused: .*\[n\][^]*line 4: .*cut short\nWrote 2 records\..*--skip 3/,
    );
  });
});

describe('export', () => {
  const EXACT = '{"n":9007199254740993,"price":1.10}';
  let firstWrite;

  beforeAll(async () => {
    await annal.put('/orders', { settings: { number_of_shards: 2 } });
    firstWrite = (await annal.put('/orders/_doc/a?routing=north', EXACT)).body._recorded_at;
    await annal.post(
      '/orders/_bulk',
      ndjson([
        { index: { _id: 'b' } },
        { n: 1 },
        { update: { _id: 'b' } },
        { doc: { n: 2 } },
        { index: { _id: 'c' } },
        { n: 3 },
        { delete: { _id: 'c' } },
      ]),
    );
  });

  it('gives the present and the past with ids, routing and every digit', async () => {
    const first = `{"_index":"orders","_id":"a","_routing":"north","_source":${EXACT}}\n`;
    expect(await exported('--index', 'orders', '--as-of', firstWrite)).toBe(first);
    const present = (await exported('--index', 'orders')).split(/(?<=\n)/).sort();
    expect(present).toEqual([first, '{"_index":"orders","_id":"b","_source":{"n":2}}\n']);
  });

  it('gives a history that import records anew', async () => {
    const history = await exported('--index', 'orders', '--history');
    expect((await client(['import', '-', '--index', 'copy'], history)).code).toBe(0);

    const story = (text) =>
      parsed(text).map(({ _id, _routing, _version, _source }) => [_id, _routing, _version, _source]);
    expect(story(history)).toHaveLength(5);
    expect(story(await exported('--index', 'copy', '--history'))).toEqual(story(history));
    expect((await annal.get('/copy/_source/a?routing=north')).text).toBe(EXACT);
    expect((await annal.get('/copy/_doc/c')).status).toBe(404);
  });

  it('names a missing index', async () => {
    const run = await client(['export', '--index', 'absent']);
    expect(run).toMatchObject({ code: 1, stdout: '', stderr: expect.stringMatching(/404.*absent/) });
  });
});
