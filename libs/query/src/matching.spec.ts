import fc from 'fast-check';
import { Checkpoint, parseQuery, shortlist } from '.';
import { naiveQuery, PROPERTIES, versions } from './testing/naive-queries';
import { contextOf, idsOf, scoresOf, searchOf } from './testing/sample-index';

const RUNS = { seed: 20_240_615, numRuns: 25 };
const context = contextOf(PROPERTIES);
const layout = fc.record({
  segmentSize: fc.integer({ min: 3, max: 40 }),
  asOf: fc.integer({ min: 4, max: 50 }),
});
const queries = (ever: boolean) => fc.array(naiveQuery(2, { ever }), { minLength: 12, maxLength: 12 });

function currentAt(written, asOf: number) {
  const last = new Map(written.slice(0, asOf).map((version) => [version.id, version]));
  return [...last.values()].filter(({ source }) => source);
}

describe('any query', () => {
  it('finds the documents that a plain look at each of them finds', () =>
    fc.assert(
      fc.asyncProperty(versions, layout, queries(true), async (written, options, naive) => {
        const search = await searchOf(context, { versions: written }, options);
        const pastOf = (id) =>
          written.slice(0, options.asOf).flatMap((one) => (one.id === id ? [one.source ?? {}] : []));
        for (const { json, test } of naive) {
          const expected = currentAt(written, options.asOf).filter(({ id, source }) =>
            test(source, pastOf(id)),
          );
          expect(await idsOf(json, context, search)).toEqual(expected.map(({ id }) => id).sort());
        }
      }),
      RUNS,
    ));

  it('scores exactly as it would in one segment that holds only the visible documents', () =>
    fc.assert(
      fc.asyncProperty(versions, layout, queries(false), async (written, options, naive) => {
        const search = await searchOf(context, { versions: written }, options);
        const clean = await searchOf(context, { versions: currentAt(written, options.asOf) });
        const cutShort = [
          { match_phrase_prefix: { text: { query: 'a', max_expansions: 1 } } },
          { fuzzy: { text: { value: 'abx', max_expansions: 1 } } },
        ];
        for (const json of [...naive.map((query) => query.json), ...cutShort]) {
          expect(await scoresOf(json, context, search)).toEqual(await scoresOf(json, context, clean));
        }
      }),
      RUNS,
    ));

  it('gives the same rows without scores, within some rows, and when explained', () =>
    fc.assert(
      fc.asyncProperty(versions, queries(true), async (written, naive) => {
        const search = await searchOf(context, { versions: written });
        const [segment] = search.view.segments;
        const within = (await segment.roots()).filter((_, i) => i % 2 === 0);
        for (const { json } of naive) {
          const weight = await parseQuery(json, context).weight(search);
          const { rows, scores } = await weight.matches(segment, { scores: true });
          expect([...(await weight.matches(segment, { scores: false })).rows]).toEqual([...rows]);
          expect([...(await weight.matches(segment, { scores: false, within })).rows]).toEqual(
            [...rows].filter((row) => within.includes(row)),
          );
          for (const row of within) {
            const explained = await weight.explain(segment, row);
            if (rows.includes(row)) expect(explained?.value).toBeCloseTo(scores![rows.indexOf(row)], 4);
            else expect(explained).toBeUndefined();
          }
        }
      }),
      { ...RUNS, numRuns: 8 },
    ));
});

describe('a shortlist', () => {
  const flat = contextOf({ text: { type: 'text' } });
  const word = fc.nat(999).map((n) => `w${Math.floor(40 * (n / 1000) ** 4)}`);
  const text = (maxLength: number) =>
    fc.array(word, { minLength: 1, maxLength, size: 'max' }).map((list) => list.join(' '));
  const written = fc.sample(
    fc.record({ id: fc.nat(400).map(String), source: fc.record({ text: text(20) }) }),
    { ...RUNS, numRuns: 600, unbiased: true },
  );

  async function best(weight, segments, count: number, withinOf) {
    const hits = [];
    for (const [place, segment] of segments.entries()) {
      const { rows, scores } = await weight.matches(segment, { scores: true, within: withinOf(segment) });
      hits.push(...Array.from(rows, (row, i) => ({ place, row, score: scores[i] })));
    }
    return { total: hits.length, top: hits.sort((a, b) => b.score - a.score).slice(0, count) };
  }

  it.each(['oldest', 'newest'])(
    'holds the best hits of the exhaustive search and a total that is not too high, with the %s segment first',
    async (first) => {
      const search = await searchOf(flat, { versions: written }, { segmentSize: 250, asOf: 550 });
      const { segments } = search.view;
      const ordered = {
        ...search,
        view: { ...search.view, segments: first === 'oldest' ? segments : segments.toReversed() },
      };
      let shortened = 0;
      await fc.assert(
        fc.asyncProperty(text(4), fc.integer({ min: 1, max: 12 }), async (words, count) => {
          const weight = await parseQuery({ match: { text: words } }, flat).weight(ordered);
          const listed = await shortlist(weight, ordered, { count, countUpTo: 20 });
          if (!listed) return;
          const all = await best(weight, segments, count, () => undefined);
          const some = await best(weight, segments, count, (segment) => listed.rows.get(segment));
          expect(some.top).toEqual(all.top);
          expect(listed.leastTotal).toBeGreaterThan(20);
          expect(listed.leastTotal).toBeLessThanOrEqual(all.total);
          if (some.total < all.total) shortened++;
        }),
        { ...RUNS, numRuns: 120, unbiased: true },
      );
      expect(shortened).toBeGreaterThan(60);
    },
  );
});

describe('a checkpoint', () => {
  const json = { bool: { should: [{ match: { text: 'ab' } }, { match: { text: 'b' } }] } };

  it('stops a search that was cancelled', async () => {
    const { view } = await searchOf(context, [{ text: 'ab b' }]);
    const checkpoint = new Checkpoint({ signal: AbortSignal.abort() });
    await expect(idsOf(json, context, { view, checkpoint })).rejects.toMatchObject({
      type: 'task_cancelled_exception',
    });
  });

  it('stops a search whose time is up', async () => {
    const { view } = await searchOf(context, [{ text: 'ab b' }]);
    const checkpoint = new Checkpoint({ timeout: -1 });
    await expect(idsOf(json, context, { view, checkpoint })).rejects.toMatchObject({
      type: 'search_timeout_exception',
    });
  });
});
