import { startAnnal } from '../harness';

describe('aggregations over several shards', () => {
  let annal;
  let beforeClosing;

  const aggregate = (target, result, query?) =>
    annal.post(`/${target}/_search`, { size: 0, query, aggs: { result } });

  beforeAll(async () => {
    annal = await startAnnal();
    const properties = { state: { type: 'keyword' }, hours: { type: 'long' }, notes: { type: 'nested' } };
    await annal.put('/tickets', { settings: { number_of_shards: 3 }, mappings: { properties } });
    for (const hours of [1, 2, 3, 4]) {
      const notes = [{ text: 'asked' }, { text: `took ${hours}` }];
      beforeClosing = (await annal.put(`/tickets/_doc/${hours}`, { state: 'open', hours, notes })).body
        ._recorded_at;
    }
    await annal.post('/tickets/_update/4', { doc: { state: 'closed' } });
    await annal.delete('/tickets/_doc/1');
  });

  afterAll(() => annal.close());

  it('count the present, a past moment or the whole history', async () => {
    const hoursByState = async (target) => {
      const { body } = await aggregate(target, {
        terms: { field: 'state' },
        aggs: { hours: { sum: { field: 'hours' } } },
      });
      return Object.fromEntries(body.aggregations.result.buckets.map(({ key, hours }) => [key, hours.value]));
    };
    expect(await hoursByState('tickets')).toEqual({ open: 5, closed: 4 });
    expect(await hoursByState(`tickets::${beforeClosing}`)).toEqual({ open: 10 });
    expect(await hoursByState('tickets::history')).toEqual({ open: 10, closed: 4 });
  });

  it("give top hits with the query's inner hits", async () => {
    const query = { nested: { path: 'notes', query: { match: { 'notes.text': 'took' } }, inner_hits: {} } };
    const { body } = await aggregate('tickets', { top_hits: { size: 1, sort: { hours: 'desc' } } }, query);
    const { total, hits } = body.aggregations.result.hits;
    expect(total.value).toBe(3);
    expect(hits[0].inner_hits.notes.hits.hits.map(({ _source }) => _source)).toEqual([{ text: 'took 4' }]);
  });

  it('refuse a bad order, and more buckets than the cluster allows', async () => {
    expect((await aggregate('tickets', { terms: { field: 'state', order: { cost: 'asc' } } })).status).toBe(
      422,
    );
    await annal.put('/_cluster/settings', { transient: { 'search.max_buckets': 2 } });
    const { status, text } = await aggregate('tickets', { terms: { field: 'hours' } });
    expect(status).toBe(400);
    expect(text).toContain('too_many_buckets_exception');
  });
});
