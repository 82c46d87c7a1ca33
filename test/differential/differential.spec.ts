import { randomUUID } from 'node:crypto';
import { type Annal, HttpClient, type HttpResponse, startAnnal } from '../harness';
import { Aggregations } from './aggregations';
import { generateWrites, MAPPINGS, SETTINGS, Values, type Write } from './corpus';
import { Dice } from './dice';
import { differences } from './differences';
import { Queries } from './queries';
import { generateSort } from './sorts';

const { OPENSEARCH_URL } = process.env;
const SEED = Number(process.env.DIFFERENTIAL_SEED ?? 1);
/** Requests of each kind, for each number of shards and each moment. */
const REQUESTS = Number(process.env.DIFFERENTIAL_REQUESTS ?? 100);

const ID_COUNT = 150;
const WRITES_PER_BATCH = 100;
const REPORTED_FAILURES = 3;

jest.setTimeout(60_000 + REQUESTS * 500);

if (!OPENSEARCH_URL)
  process.stderr.write('Skipping the comparison with OpenSearch: set OPENSEARCH_URL to run it.\n');

(OPENSEARCH_URL ? describe : describe.skip)(`Annal beside OpenSearch, with DIFFERENTIAL_SEED=${SEED}`, () => {
  const peer = new HttpClient(OPENSEARCH_URL ?? '');
  const prefix = `annal-differential-${randomUUID()}`;
  const peerIndices: string[] = [];
  let annal: Annal;

  beforeAll(async () => {
    annal = await startAnnal();
  });

  afterAll(async () => {
    for (const index of peerIndices) await peer.delete(`/${index}`);
    await annal.close();
  });

  describe.each([1, 3])('on %i shards', (shards) => {
    const dice = new Dice(SEED * 1000 + shards);
    const index = `${prefix}-${shards}`;
    const targets = {
      present: { ours: index, theirs: `${index}-present` },
      past: { ours: '', theirs: `${index}-past` },
    };
    const definition = {
      settings: { ...SETTINGS, number_of_shards: shards, number_of_replicas: 0 },
      mappings: MAPPINGS,
    };

    /** Replaced documents count in OpenSearch's scores until it drops them, so it searches a fresh, merged copy. */
    async function copyPeerIndex(copy: string) {
      peerIndices.push(copy);
      succeed(await peer.put(`/${copy}`, definition));
      succeed(await peer.post(`/${index}/_refresh`));
      succeed(await peer.post('/_reindex?refresh=true', { source: { index }, dest: { index: copy } }));
      succeed(await peer.post(`/${copy}/_forcemerge?max_num_segments=1`));
      succeed(await peer.post(`/${copy}/_refresh`));
    }

    async function write(writes: Write[]) {
      const lines = writes.flatMap(({ id, source }) =>
        source ? [{ index: { _id: id } }, source] : [{ delete: { _id: id } }],
      );
      for (const engine of [annal, peer])
        expect(succeed(await engine.bulk(`/${index}/_bulk`, lines)).errors).toBe(false);
    }

    // Annal ends with a merged history, segments with superseded rows, and writes that are not yet flushed.
    beforeAll(async () => {
      peerIndices.push(index);
      for (const engine of [annal, peer]) succeed(await engine.put(`/${index}`, definition));
      const writes = generateWrites(dice, 4 * WRITES_PER_BATCH, ID_COUNT);
      const nextBatch = () => writes.splice(0, WRITES_PER_BATCH);
      await write(nextBatch());
      succeed(await annal.post(`/${index}/_flush`));
      await write(nextBatch());
      await copyPeerIndex(targets.past.theirs);
      const last = await annal.post(`/${index}::history/_search`, {
        size: 1,
        sort: { _recorded_at: 'desc' },
      });
      targets.past.ours = `${index}::${succeed(last).hits.hits[0]._recorded_at}`;
      await write(nextBatch());
      succeed(await annal.post(`/${index}/_forcemerge`));
      await write(nextBatch());
      await copyPeerIndex(targets.present.theirs);
    });

    describe.each(['present', 'past'] as const)('in the %s', (moment) => {
      async function expectSameAnswers(request: () => object, essence: (body, request) => unknown) {
        const failures = [];
        for (let i = 0; i < REQUESTS; i++) {
          const body = request();
          const [ours, theirs] = await Promise.all([
            annal.post(`/${targets[moment].ours}/_search`, body),
            peer.post(`/${targets[moment].theirs}/_search?allow_partial_search_results=false`, body),
          ]);
          const [a, b] = [ours, theirs].map((answer) =>
            answer.status === 200 ? essence(answer.body, body) : answer.status,
          );
          const found = differences(a, b).slice(0, 3);
          if (found.length > 0)
            failures.push({
              request: JSON.stringify(body),
              found,
              error: ours.body.error ?? theirs.body.error,
            });
        }
        expect(
          failures.sort((a, b) => a.request.length - b.request.length).slice(0, REPORTED_FAILURES),
        ).toEqual([]);
      }

      const queries = new Queries(dice);

      it('finds the same hits with the same scores', () =>
        expectSameAnswers(
          () => ({ query: queries.any(), size: ID_COUNT, _source: false }),
          ({ hits }, { query }) => ({
            total: hits.total,
            scores: Object.fromEntries(
              hits.hits.map((hit) => [hit._id, hasComparableScores(query) && hit._score]),
            ),
            isRanked: hits.hits.every((hit, i) => i === 0 || hit._score <= hits.hits[i - 1]._score),
          }),
        ));

      it('finds the same best scores when it need not count all hits', () =>
        expectSameAnswers(
          () => ({
            query: { match: { body: new Values(dice).text(1, 4) } },
            size: 3,
            track_total_hits: 5,
            _source: false,
          }),
          ({ hits }) => ({
            total: hits.total,
            best: hits.max_score,
            scores: hits.hits.map((hit) => hit._score),
          }),
        ));

      it('sorts and pages alike', () =>
        expectSameAnswers(
          () => ({
            query: queries.any(1),
            sort: generateSort(dice),
            from: dice.maybe(3),
            size: 25,
            _source: false,
          }),
          ({ hits }) => ({ total: hits.total, hits: hits.hits.map((hit) => [hit._id, hit.sort]) }),
        ));

      it('gives the same buckets and metrics', () =>
        expectSameAnswers(
          () => ({
            query: dice.chance(0.5) ? queries.any(0) : undefined,
            size: 0,
            aggs: { top: new Aggregations(dice).top() },
          }),
          ({ hits, aggregations }) => ({ total: hits.total, aggregations }),
        ));
    });
  });
});

function succeed(response: HttpResponse) {
  expect(response).toMatchObject({ status: 200 });
  return response.body;
}

/** Where a fuzzy word shares a term with another clause, Lucene scores both by the statistics of either one. */
function hasComparableScores(query: object): boolean {
  return 'fuzzy' in query || !/fuzz|\p{L}~/u.test(JSON.stringify(query));
}
