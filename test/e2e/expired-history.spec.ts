import { AnnalClient } from '#client';
import { runAnnal, startAnnal } from '../harness';

const IDS = ['a', 'b', 'c', 'd', 'e', 'f'];
const EXPIRED = 'history_expired_exception';

let annal, horizon;
/** A time in each round of writes. The generations hold rounds 0 and 1, and the first is deleted. */
const times = [];
/** What was taken or opened before the deletion. */
const before = {};

const get = async (path) => (await annal.get(path)).body;
const post = async (path, body = undefined) => (await annal.post(path, body)).body;
const cli = (...args) => runAnnal([...args, '--index', 'leases', '--url', annal.url]);
const recorded = (range) => ({ range: { _recorded_at: range } });
const roundsOf = (changes) => changes.map((change) => change._source.round);

async function writeRound(round) {
  await annal.bulk('/leases/_bulk', IDS.map((_id) => [{ index: { _id } }, { round }]).flat());
  times.push((await annal.put('/leases/_doc/a', { round })).body._recorded_at);
}

function expectRefusal({ status, body }) {
  expect([status, body.error]).toMatchObject([410, { type: EXPIRED, earliest_time: horizon }]);
}

beforeAll(async () => {
  annal = await startAnnal();
  await annal.put('/leases', { settings: { number_of_shards: 2 } });
  await annal.put('/rents/_doc/1', { round: 0 });
  await annal.put('/leases/_doc/old', { round: -1 });
  before.start = (await get('/leases/_changes')).cursor;
  for (let round = 0; round < 3; round++) {
    await writeRound(round);
    if (round === 1) before.end = (await get('/leases/_changes')).cursor;
    if (round > 0) await post('/leases/_history/_rollover');
  }
  before.scroll = (await post('/leases::history/_search?scroll=1h&size=2'))._scroll_id;
  before.presentScroll = (await post('/leases/_search?scroll=1h&size=2'))._scroll_id;
  before.pit = (await post('/leases::history/_pit?keep_alive=1h')).id;
  await annal.delete('/.history-leases-000001');
  horizon = (await get('/leases/_doc/b/_history')).earliest_time;
});
afterAll(() => annal.close());

describe('a search', () => {
  it('of every version gives what is left, and says from when that is whole', async () => {
    expect(horizon > times[1] && horizon < times[2]).toBe(true);
    const ever = { query: { ever: { query: { term: { round: 1 } } } } };
    const { id } = await post('/leases::history/_pit?keep_alive=1m');
    const scroll = await post('/leases::history/_search?scroll=1m&size=1');
    const answers = [
      await post('/leases::history/_search'),
      await post('/leases::history,rents::history/_count'),
      await post('/leases/_search', ever),
      await post('/leases/_search', { aggs: { once: { filter: ever.query } } }),
      await post('/leases/_explain/b', ever),
      await post('/leases::history/_search', { query: recorded({ lte: times[2] }) }),
      await post('/leases::history/_search', {
        query: recorded({ gte: horizon }),
        aggs: { all: { global: {} } },
      }),
      await post('/_search', { pit: { id } }),
      scroll,
      await post('/_search/scroll', { scroll_id: scroll._scroll_id }),
      (await annal.bulk('/_msearch', [{ index: 'leases::history' }, {}])).body.responses[0],
      (await post('/leases::history/_async_search?wait_for_completion_timeout=1m')).response,
      await post('/_reindex', { source: { index: 'leases::history' }, dest: { index: 'copy' } }),
    ];
    expect(answers.map((answer) => answer.earliest_time)).toEqual(answers.map(() => horizon));
    expect(answers[0].hits.total.value).toBe(14);
  });

  it('that needs nothing from before the horizon is unchanged', async () => {
    const answers = [
      await post('/leases/_search'),
      await post(`/leases::${horizon}/_search`),
      await post('/rents::history/_search'),
      await post('/leases::history/_search', { query: recorded({ gte: horizon }) }),
      await post('/leases::history/_search', { query: { range: { _superseded_at: { gt: horizon } } } }),
      await post('/leases/_search', { query: { ever: { query: recorded({ gte: horizon }) } } }),
      await post('/_search/scroll', { scroll_id: before.presentScroll }),
      await post('/_search', { pit: { id: before.pit }, query: recorded({ gte: horizon }) }),
    ];
    expect(answers.map(({ hits }) => hits.total.value)).toEqual([7, 7, 1, 7, 7, 6, 7, 7]);
    expect(answers.filter((answer) => 'earliest_time' in answer)).toEqual([]);
  });

  it('that asks for an earlier time is refused as a whole', async () => {
    const queries = [
      recorded({ gte: times[0] }),
      { bool: { filter: [{ term: { round: 0 } }, recorded({ lt: horizon })] } },
      { query_string: { query: `_recorded_at:["${times[0]}" TO *]` } },
      { term: { _recorded_at: times[0] } },
      { range: { _superseded_at: { lte: horizon } } },
    ];
    for (const query of queries) {
      expectRefusal(await annal.post('/leases::history/_search', { query }));
      expectRefusal(await annal.post('/leases/_count', { query: { ever: { query } } }));
    }
    expectRefusal(await annal.get(`/leases,rents/_search?as_of=${times[0]}`));
  });

  it('that began before the deletion does not go on without its versions', async () => {
    expectRefusal(await annal.post('/_search/scroll', { scroll_id: before.scroll }));
    expectRefusal(await annal.post('/_search', { pit: { id: before.pit } }));
  });
});

describe('the command line', () => {
  it('refuses to replay an earlier time, and says what an export or the trail of an id lacks', async () => {
    const [from, to, id, later, exported] = await Promise.all([
      cli('replay', '--from', times[0]),
      cli('replay', '--to', times[0]),
      cli('replay', '--id', 'b'),
      cli('replay', '--from', horizon),
      cli('export', '--history'),
    ]);
    for (const run of [from, to])
      expect(run).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining(horizon) });
    const markOf = ({ stdout }) => JSON.parse(stdout.trim().split('\n').at(-1));
    expect(markOf(id)).toEqual({ partial: { id: 'b' }, earliest_time: horizon });
    expect(markOf(later)).toEqual({ partial: { from: horizon } });
    expect(exported).toMatchObject({ code: 0, stderr: expect.stringContaining(horizon) });
  });
});

describe('the change feed', () => {
  it('refuses a cursor that has missed changes, and gives one that goes on without them', async () => {
    const refusal = await annal.get(`/leases/_changes?since=${before.start}`);
    expectRefusal(refusal);
    expectRefusal(
      await annal.get('/leases/_changes', undefined, {
        accept: 'text/event-stream',
        'last-event-id': before.start,
      }),
    );
    const { changes } = await get(`/leases/_changes?since=${refusal.body.error.cursor}`);
    expect(roundsOf(changes)).toEqual([...Array(6).fill(1), ...Array(7).fill(2)]);
  });

  it('is unchanged for a cursor that had passed them', async () => {
    const page = await get(`/leases/_changes?since=${before.end}`);
    expect([roundsOf(page.changes), page.earliest_time]).toEqual([Array(7).fill(2), undefined]);
    expect(await get('/leases/_changes?since=now&size=0')).toMatchObject({ changes: [] });
  });

  it('starts with what is left, says so, and can be paged to its end', async () => {
    let page = await get('/leases/_changes?size=1');
    expect(page.earliest_time).toBe(horizon);
    const all = [];
    for (; page.changes.length > 0; page = await get(`/leases/_changes?size=1&since=${page.cursor}`))
      all.push(...page.changes);
    expect([all.length, page.earliest_time]).toEqual([14, undefined]);

    const heard = [];
    const options = { onExpired: (time) => heard.push(time) };
    for await (const change of new AnnalClient({ url: annal.url }).follow('leases', options))
      if (heard.push(change._id) > 1) break;
    expect(heard).toEqual([horizon, 'old']);
  });

  it('refuses a cursor again when more has gone', async () => {
    const { cursor } = await get('/leases/_changes?size=1');
    await annal.delete('/.history-leases-000002');
    horizon = (await get('/leases/_doc/b/_history')).earliest_time;
    expectRefusal(await annal.get(`/leases/_changes?since=${cursor}`));
  });
});
