import { statSync } from 'node:fs';
import { join } from 'node:path';
import { ok, startAnnal } from '../harness';
import { register } from '../harness/snapshots';

/** `ANNAL_MOUNT_VERSIONS=1000000` runs it at full size, and prints what each query read. */
const VERSIONS = Number(process.env.ANNAL_MOUNT_VERSIONS ?? 20_000);
const IS_FULL_SIZE = VERSIONS >= 1_000_000;
/** A query reads a few pages of each segment and of each hit however small the index is, so a small one asks for less. */
const [HITS, MAX_SHARE] = IS_FULL_SIZE ? [10, 0.02] : [1, 0.03];
const DOCUMENTS = VERSIONS / 2;
const BATCH = 5000;
const CACHE_SIZE = 'xpack.searchable.snapshot.shared_cache.size';
const TERMS = [{ customer: 'c77' }, { status: 'held' }, { note: 'w123' }];

const args = [];
let annal, snapshotBytes;

let seed = 1;
const below = (limit) => Math.floor(((seed = (seed * 48271) % 0x7fffffff) / 0x7fffffff) * limit);

/** Each document is written once, and then others are updated, or now and then deleted, at random. */
function linesOf(version) {
  const _id = `order-${version < DOCUMENTS ? version : below(DOCUMENTS)}`;
  if (version > DOCUMENTS && version % 500 === 0) return [{ delete: { _id } }];
  const note = Array.from({ length: 12 }, () => `w${below(below(5000) + 1)}`).join(' ');
  const status = ['open', 'paid', 'held', 'sent'][below(4)];
  return [
    { index: { _id } },
    { customer: `c${below(DOCUMENTS / 20)}`, status, amount: below(100_000), note },
  ];
}

beforeAll(async () => {
  annal = await startAnnal({ args, repositories: true });
  const properties = { customer: { type: 'keyword' }, status: { type: 'keyword' }, note: { type: 'text' } };
  await ok(annal.put('/orders', { mappings: { properties } }));
  for (let from = 0; from < VERSIONS; from += BATCH) {
    const lines = Array.from({ length: BATCH }, (_, at) => linesOf(from + at)).flat();
    await ok(annal.bulk('/orders/_bulk?filter_path=errors', lines));
  }
  await mountAs('as-written');
  await ok(annal.post('/orders/_forcemerge?max_num_segments=1'));
  await mountAs('merged');
  snapshotBytes = await sizeOf('merged');
}, 60_000 + VERSIONS);

afterAll(() => annal.close());

/** In a repository of its own, where there is no earlier snapshot whose files it could reuse. */
async function mountAs(name) {
  await register(annal, name);
  await ok(annal.put(`/_snapshot/${name}/s?wait_for_completion=true`, { indices: 'orders' }));
  const path = `/_snapshot/${name}/s/_mount?wait_for_completion=true&storage=shared_cache`;
  await ok(annal.post(path, { index: 'orders', renamed_index: name }));
}

async function sizeOf(name) {
  return (await ok(annal.get(`/_snapshot/${name}/s/_status`))).snapshots[0].stats.total.size_in_bytes;
}

async function fetchedBy(index) {
  const { total } = await ok(annal.get(`/${index}/_searchable_snapshots/stats`));
  return total.reduce((bytes, files) => bytes + files.blob_store_bytes_requested.sum, 0);
}

async function search(target, body) {
  const filter = 'filter_path=hits.total,hits.hits._id,hits.hits._source,aggregations';
  return ok(annal.post(`/${target}/_search?${filter}`, body));
}

it.each(IS_FULL_SIZE ? ['merged', 'as-written'] : ['merged'])(
  'reads little of a %s snapshot for a cold term query, and nothing for a repeat',
  async (index) => {
    const size = await sizeOf(index);
    const shares = [];
    const report = [`${index}: ${size} bytes, of which opening read ${await fetchedBy(index)}`];
    for (const term of TERMS) {
      const body = { query: { term }, size: HITS };
      await ok(annal.post(`/${index}/_searchable_snapshots/cache/clear`));
      const before = await fetchedBy(index);
      const answer = await search(index, body);
      const cold = (await fetchedBy(index)) - before;
      expect(answer.hits.hits).toHaveLength(HITS);
      shares.push(cold / size);
      report.push(`${JSON.stringify(term)}: ${cold} bytes, ${((100 * cold) / size).toFixed(2)}%`);
      // With memory emptied, it is the cache on disk that serves the repeat.
      await ok(annal.post(`/${index}/_cache/clear`));
      expect(await search(index, body)).toEqual(answer);
      expect(await fetchedBy(index)).toBe(before + cold);
    }
    if (process.env.ANNAL_MOUNT_VERSIONS) console.log(report.join('\n'));
    expect(Math.min(...shares)).toBeGreaterThan(0);
    expect(Math.max(...shares)).toBeLessThan(MAX_SHARE);
  },
);

it(
  'gives the same answers from a cache a tenth the size of the index, which stays in bounds',
  async () => {
    const bound = Math.floor(snapshotBytes / 10);
    args.push('--set', `${CACHE_SIZE}=${bound}b`);
    await annal.restart();
    const aggs = { amounts: { stats: { field: 'amount' } }, customers: { terms: { field: 'customer' } } };
    const bodies = [
      ...TERMS.map((term) => ({ query: { term }, sort: ['amount'], size: 500, aggs })),
      { query: { prefix: { note: 'w1' } }, sort: ['_recorded_at'], track_total_hits: true },
    ];
    const answersOf = (target) => Promise.all(bodies.map((body) => search(target, body)));
    for (const selector of ['', '::history'])
      expect(await answersOf(`merged${selector}`)).toEqual(await answersOf(`orders${selector}`));

    const [{ shared_cache: cache }] = Object.values(
      (await ok(annal.get('/_searchable_snapshots/cache/stats'))).nodes,
    );
    expect(cache.size_in_bytes).toBe(bound);
    expect(cache.evictions).toBeGreaterThan(0);
    expect(cache.bytes_written_in_bytes).toBe((await fetchedBy('merged')) + (await fetchedBy('as-written')));
    expect(statSync(join(annal.directory, 'cache', 'shared')).size).toBeLessThanOrEqual(bound);
  },
  60_000 + VERSIONS / 10,
);
