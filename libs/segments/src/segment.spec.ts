import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { compareLongs, toLong } from '#json';
import { BlockCache, compareTerms, decodeNorm, encodeNorm, Segment, WantedTerms } from '.';
import { bytesOf, dump, merge, open, valuesByRow } from './testing/sample';

const word = fc.constantFrom('a', 'ab', 'abc', 'b', 'é', '日本', '😀', '\uffee', 'x/y');
const text = fc.array(word, { maxLength: 6 }).map((words) => words.join(' '));
const tag = fc.oneof(word, fc.string({ unit: fc.constantFrom('a', 'b', 'é', '😀'), maxLength: 5 }));
const long = fc.oneof(
  fc.integer({ min: -5, max: 300 }),
  fc.maxSafeInteger(),
  fc.bigInt(-(2n ** 63n), 2n ** 64n - 1n).map(toLong),
);
const row = fc.record({
  text: fc.array(text, { maxLength: 2 }),
  tag: fc.array(tag, { maxLength: 3 }),
  n: fc.array(long, { maxLength: 2 }),
});
const numbered = (documents) => documents.map((document, seqNo) => ({ ...document, seqNo }));
const flatDocuments = fc.array(row, { minLength: 1, maxLength: 400, size: 'max' }).map(numbered);
const options = { seed: 7, numRuns: 12 };
const plain = (value) => JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? `${item}n` : item));

test('postings hold each row, frequency and position of each term', () =>
  fc.assert(
    fc.asyncProperty(flatDocuments, async (documents) => {
      const expected = new Map();
      documents.forEach((document, row) => {
        let start = 0;
        for (const words of document.text.map((value) => value.split(' ').filter(Boolean))) {
          words.forEach((word, i) =>
            word
              .split('/')
              .forEach((term) => expected.set(term, [...(expected.get(term) ?? []), [row, start + i]])),
          );
          start += words.length + 100;
        }
      });
      const { fields } = await dump(await open(bytesOf(documents)));
      const found = (fields.text?.postings ?? []).map(({ term, rows, frequencies, positions }) => [
        term,
        rows.flatMap((row, i) => positions.splice(0, frequencies[i]).map((position) => [row, position])),
      ]);
      expect(found).toEqual([...expected].sort(([a], [b]) => Buffer.compare(Buffer.from(a), Buffer.from(b))));
    }),
    options,
  ));

test('a dictionary finds terms and their ceilings, and ordinals name each row’s keywords', () =>
  fc.assert(
    fc.asyncProperty(flatDocuments, fc.array(tag, { minLength: 50 }), async (documents, probes) => {
      const terms = [...new Set(documents.flatMap((document) => document.tag))].sort(compareTerms);
      fc.pre(terms.length > 0);
      const segment = await open(bytesOf(documents));
      const dictionary = await segment.terms('tag');
      expect(await dictionary.terms(0, Infinity)).toEqual(terms);
      for (const probe of probes) {
        expect(await dictionary.find(probe)).toBe(terms.indexOf(probe));
        expect(await dictionary.ceiling(probe)).toBe(
          terms.filter((term) => compareTerms(term, probe) < 0).length,
        );
      }
      const lastRows = probes.map((probe) =>
        documents.findLastIndex((document) => document.tag.includes(probe)),
      );
      const wanted = new WantedTerms(probes);
      expect(await dictionary.takeLastRows(wanted)).toEqual({
        terms: probes.filter((_, i) => lastRows[i] >= 0).reverse(),
        rows: lastRows.filter((row) => row >= 0).reverse(),
      });
      expect(wanted.probes.map(({ term }) => term).sort()).toEqual(
        probes.filter((_, i) => lastRows[i] < 0).sort(),
      );
      const tags = valuesByRow(await segment.ordinals('tag'), documents.length).map((row) =>
        row.map((n) => terms[n]),
      );
      expect(tags).toEqual(documents.map((document) => [...new Set(document.tag)].sort(compareTerms)));
    }),
    options,
  ));

test.each([
  ['64-bit integers', long],
  ['doubles', fc.double({ noNaN: true })],
  ['multiples of a day', fc.integer({ min: 0, max: 30_000 }).map((day) => day * 86_400_000)],
  ['times in microseconds', fc.integer({ min: 1.7e15, max: 1.7e15 + 2 ** 44 })],
])('a column keeps %s exactly', (_, value) =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.array(value, { minLength: 1, maxLength: 1 }), { minLength: 1 }),
      async (rows) => {
        const segment = await open(bytesOf(numbered(rows.map((n) => ({ n })))));
        expect(plain(valuesByRow(await segment.numbers('n'), rows.length))).toBe(plain(rows));
        expect(plain(await segment.longsAt('n', [...rows.keys()]))).toBe(plain(rows.flat()));
      },
    ),
    { seed: 7 },
  ),
);

test('a row’s numbers ascend, also where only their last bits differ', async () => {
  const n = [2n ** 63n - 1n, 5, 2n ** 63n - 3n, 2n ** 63n - 2n];
  const segment = await open(bytesOf([{ seqNo: 0, n }]));
  expect(valuesByRow(await segment.numbers('n'), 1)[0].map(String)).toEqual(
    n.toSorted(compareLongs).map(String),
  );
});

test('merging gives what building the current and the superseded versions apart would', () => {
  const placed = fc.record({
    row,
    children: fc.array(row, { maxLength: 2 }),
    input: fc.nat(3),
    ended: fc.boolean(),
  });
  return fc.assert(
    fc.asyncProperty(
      fc.array(placed, { minLength: 1, maxLength: 300, size: 'max' }),
      fc.boolean(),
      async (all, packHistory) => {
        const documents = numbered(all.map(({ row, ...rest }) => ({ ...row, ...rest })));
        const inputs = [];
        for (const input of new Set(documents.map((document) => document.input))) {
          const own = documents.filter((document) => document.input === input);
          const seqNos = Float64Array.from(own.filter(({ ended }) => ended).map(({ seqNo }) => seqNo));
          inputs.push({
            segment: await open(bytesOf(own)),
            superseded: { seqNos, times: seqNos.map((n) => n + 1000) },
          });
        }
        const merged = await merge(inputs, { packHistory });
        for (const kind of ['latest', 'history']) {
          const own = documents.filter(({ ended }) => ended === (kind === 'history'));
          expect(merged[kind] !== undefined).toBe(own.length > 0);
          if (own.length === 0) continue;
          const { fields, lines } = await dump(merged[kind]);
          const expected = await dump(await open(bytesOf(own)));
          const ends = { values: fields._seq_no.values.map(([seqNo]) => [seqNo + 1000]), postings: [] };
          if (kind === 'history') expected.fields._superseded_at = ends;
          expect(lines).toEqual(expected.lines);
          expect(plain(Object.entries(fields).sort(byName))).toBe(
            plain(Object.entries(expected.fields).sort(byName)),
          );
        }
      },
    ),
    options,
  );
});

test('a segment that is wholly superseded becomes history with all that it had', async () => {
  const documents = numbered(fc.sample(row, { seed: 3, numRuns: 4000 }));
  const bytes = bytesOf(documents);
  const seqNos = Float64Array.from(documents, ({ seqNo }) => seqNo);
  const superseded = { seqNos, times: seqNos.map((n) => n + 10_000) };
  const { latest, history } = await merge([{ segment: await open(bytes), superseded }]);
  const {
    fields: { _superseded_at: ends, ...fields },
    lines,
  } = await dump(history);
  expect(latest).toBeUndefined();
  expect(ends.values.flat()).toEqual([...superseded.times]);
  expect(plain({ fields, lines })).toBe(
    plain(await dump(await Segment.inMemory(bytes, new BlockCache(1 << 20)))),
  );
});

function byName([a], [b]) {
  return compareTerms(a, b);
}

describe('a segment of many pages', () => {
  const documents = numbered(
    Array.from({ length: 1500 }, (_, i) => ({ text: [`w${i % 97} all`], n: [i * 7919] })),
  );
  const bytes = bytesOf(documents);

  test('never gives a wrong answer after a flipped byte or a cut', async () => {
    const places = fc.sample(fc.nat(bytes.length - 1), { seed: 3, numRuns: 12 });
    for (const place of [0, bytes.length - 1, bytes.length - 10, ...places]) {
      const flipped = Buffer.from(bytes);
      flipped[place] ^= 0x10;
      for (const damaged of [flipped, bytes.subarray(0, place)]) {
        await expect(open(damaged).then(dump)).rejects.toMatchObject({ type: 'corrupt_index_exception' });
      }
    }
  });

  test('is refused when a run of its bytes is replaced by any other', () => {
    const small = bytesOf(documents.slice(0, 20));
    const damage = [fc.nat(small.length - 1), fc.nat(64), fc.uint8Array({ maxLength: 64 })] as const;
    const property = fc.asyncProperty(...damage, async (at, length, junk) => {
      const damaged = Buffer.concat([small.subarray(0, at), junk, small.subarray(at + length)]);
      fc.pre(!damaged.equals(small));
      await expect(open(damaged).then(dump)).rejects.toMatchObject({ type: 'corrupt_index_exception' });
    });
    return fc.assert(property, { seed: 4, numRuns: 200 });
  });

  test('answers the same through a cache that is too small for it, and the cache stays in bounds', async () => {
    const cache = new BlockCache(20_000);
    expect(plain(await dump(await open(bytes, cache)))).toBe(plain(await dump(await open(bytes))));
    expect(cache.bytes).toBeLessThanOrEqual(20_000);
  });

  test('is refused by name, and not taken for damaged, in a newer format', async () => {
    const newer = Buffer.from(bytes);
    newer.writeUInt32LE(2, newer.length - 12);
    newer.writeUInt32LE(crc32(newer.subarray(-16, -4)), newer.length - 4);
    await expect(open(newer)).rejects.toMatchObject({ type: 'index_format_too_new_exception' });
  });
});

test('a norm is exact up to 40 tokens, and then rounds down to four bits', () => {
  const rounded = [0, 1, 39, 40, 41, 42, 57, 1000, 2 ** 31 - 1].map((length) =>
    decodeNorm(encodeNorm(length)),
  );
  expect(rounded).toEqual([0, 1, 39, 40, 40, 42, 56, 984, 2013265944]);
  for (let norm = 0; norm < 256; norm++) expect(encodeNorm(decodeNorm(norm))).toBe(norm);
});
