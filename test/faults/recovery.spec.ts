import { statSync } from 'node:fs';
import { join } from 'node:path';
import { eventually, filesUnder, flip, removeDirectory, startAnnal } from '../harness';
import { BulkLoad } from './bulk-load';

let annal, load;
beforeAll(async () => {
  annal = await startAnnal();
  await annal.put('/ledger', { settings: { number_of_shards: 2 } });
  load = new BulkLoad(annal, 'ledger');
});
afterAll(() => annal.close());

describe('in the middle of a bulk load', () => {
  afterEach(() => load.stop());

  it('kill -9 of the service loses no acknowledged write and doubles none', async () => {
    load.start();
    await load.progress(500);
    await annal.post('/ledger/_flush');
    await load.progress(500);
    await annal.kill();
    await load.stop();

    await annal.start();
    load.start();
    await load.progress(200);
    await load.stop();
    await load.expectKept();
  });

  it('kill -9 of nats-server does not either, and fails no request', async () => {
    load.start();
    for (let kills = 0; kills < 2; kills++) {
      await load.progress(300);
      const pid = annal.natsPid;
      process.kill(pid, 'SIGKILL');
      await eventually(() => expect([pid, 0]).not.toContain(annal.natsPid));
    }
    await load.progress(300);
    await load.stop();
    await load.expectKept();
    expect(load.refusals).toEqual([]);
  });
});

describe('a shard rebuilds from the log and answers the same', () => {
  let past, expected;

  async function answers() {
    const search = { size: 25, query: { match: { text: 'k3' } }, aggs: { sum: { sum: { field: 'token' } } } };
    const results = [];
    for (const target of ['ledger', 'ledger::history', `ledger::${past}`]) {
      const response = await annal.post(`/${target}/_search`, search);
      expect([response.status, response.body._shards?.failed]).toEqual([200, 0]);
      results.push({ hits: response.body.hits, aggregations: response.body.aggregations });
    }
    return results;
  }

  function largestSegment() {
    const paths = filesUnder(join(annal.directory, 'indices'), '.segment');
    return paths.sort((a, b) => statSync(b).size - statSync(a).size)[0];
  }

  beforeAll(async () => {
    past = (await annal.put('/ledger/_doc/marker', { text: 'k3' })).body._recorded_at;
    load.start();
    await load.progress(300);
    await load.stop();
    await annal.delete('/ledger/_doc/marker');
    expected = await answers();
  });

  it('when its directory is deleted', async () => {
    expect(await annal.stop()).toBe(0);
    removeDirectory(join(annal.directory, 'indices'));
    await annal.start();
    expect(await answers()).toEqual(expected);
    await load.expectKept();
  });

  it('when a byte of a segment is flipped', async () => {
    await annal.post('/ledger/_flush');
    await annal.stop();
    flip(largestSegment());

    await annal.start();
    expect(await answers()).toEqual(expected);
    await load.expectKept();
  });
});
