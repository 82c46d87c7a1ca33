import fc from 'fast-check';
import { BlockCache, memorySource } from '..';
import { PageReader } from '../storage/page-reader';
import { PageWriter } from '../storage/page-writer';
import { LINE_CODECS } from './codecs';
import { LinesReader } from './reader';
import { LinesWriter } from './writer';

async function store(lines, codec, expectedRows = lines.length) {
  const chunks = [];
  const out = new PageWriter((bytes) => chunks.push(Buffer.from(bytes)));
  const writer = new LinesWriter(out, codec, expectedRows);
  for (const line of lines) writer.add(Buffer.from(line));
  out.finish(Buffer.from(JSON.stringify(writer.finish())));
  const source = memorySource('lines', Buffer.concat(chunks));
  const { pages, footer } = await PageReader.open(source, new BlockCache(100_000));
  return { reader: await LinesReader.open(pages, footer), bytes: source.size };
}

const unit = fc.constantFrom('a', 'b', ' ', '"', '\\', '\n', '\x01', ',', 'é', '😀');
const texts = fc.sample(fc.string({ unit, minLength: 20, maxLength: 400, size: 'max' }), {
  seed: 5,
  numRuns: 60,
});
const anyLine = fc.oneof(
  {
    weight: 9,
    arbitrary: fc.array(fc.constantFrom(...texts), { maxLength: 4 }).map((own) => JSON.stringify({ own })),
  },
  { weight: 1, arbitrary: fc.constant('') },
);

test.each(Object.keys(LINE_CODECS))('%s gives back each line, alone and in a scan that skips rows', (codec) =>
  fc.assert(
    fc.asyncProperty(
      fc.array(anyLine, { minLength: 1, maxLength: 300, size: 'max' }),
      fc.constantFrom(1, 300),
      async (lines, expectedRows) => {
        const { reader } = await store(lines, codec, expectedRows);
        for (const row of [...lines.keys()].reverse())
          expect(String(await reader.line(row))).toBe(lines[row]);
        const scan = reader.scan();
        for (let row = 0; row < lines.length; row += 1 + (row % 3)) {
          expect(String(scan.peek(row) ?? (await scan.read(row)))).toBe(lines[row]);
        }
      },
    ),
    { seed: 11, numRuns: 10 },
  ),
);

test('a text that an update leaves as it was takes almost no room again, however far off', async () => {
  const distinct = fc.sample(fc.base64String({ minLength: 200, maxLength: 200 }), { seed: 2, numRuns: 1000 });
  const round = (version) => distinct.map((text) => JSON.stringify({ version, text }));
  const once = await store(round(1), 'deflate');
  const thrice = await store([1, 2, 3].flatMap(round), 'deflate');
  expect(thrice.bytes).toBeLessThan(1.2 * once.bytes);
});
