import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { filter, firstValueFrom } from 'rxjs';
import { linesOf, MemoryEventLog } from '#events';
import { MetadataView } from './metadata-view';

/** A released log with every type of event of its time. It is never rewritten. */
const RELEASED = [
  ...linesOf(readFileSync(join(__dirname, '../../../test/fixtures/metadata-format-1.ndjson'))),
];

let log, view;

beforeEach(async () => {
  log = new MemoryEventLog({ exclusive: false });
  view = await MetadataView.open(log);
});

afterEach(() => view.close());

async function appendAll(lines) {
  for (const [sequence, line] of lines.entries())
    await log.metadata().append(Buffer.from(`${line}\n`), sequence);
}

it('replays a log of the first released format', async () => {
  await appendAll(RELEASED);
  const metadata = await view.fresh();
  expect(metadata.version).toBe(RELEASED.length);
  expect(metadata.settings.persistent).toEqual({ 'search.max_buckets': '99' });
  const { nodes, componentTemplates, indexTemplates, legacyTemplates, indices, dataStreams } = metadata;
  expect([nodes, componentTemplates, indexTemplates, legacyTemplates].map((map) => [...map.keys()])).toEqual([
    ['a'],
    ['part'],
    ['clocks'],
    ['van'],
  ]);
  expect(indices.size).toBe(6);
  expect(indices.get('scans-1')).toMatchObject({
    primaries: ['a'],
    aliases: new Map(),
    definition: {
      version: 4,
      state: 'close',
      mappings: { properties: { code: { type: 'keyword' } } },
      settings: { 'index.blocks.write': 'true' },
    },
  });
  expect(indices.get('scans-1').rollovers.get('scans').metConditions).toEqual({ max_docs: 5 });
  expect([...indices.get('scans-000002').aliases.values()]).toEqual([
    { name: 'scans', is_write_index: true },
    { name: 'north', filter: { term: { code: 'n' } }, search_routing: 'n' },
  ]);
  expect([...dataStreams.values()]).toMatchObject([
    {
      name: 'ticks',
      generation: 2,
      indices: ['old-ticks', '.ds-ticks-000001', '.ds-ticks-000002'],
      lifecycle: { data_retention: '7d' },
    },
    { name: 'tocks', generation: 1, indices: ['tocks-1'] },
  ]);
});

it('follows the log unasked', async () => {
  const reached = firstValueFrom(view.changes.pipe(filter(({ version }) => version === 2)));
  await appendAll(RELEASED.slice(0, 2));
  expect((await reached).clusterUuid).toBeDefined();
});

it('does not answer from a check that began before it was asked', async () => {
  await view.close();
  const stream = log.metadata();
  let release;
  const held = new Promise((resolve) => (release = resolve));
  let holding = false;
  const slow = {
    read: (after, options) => stream.read(options?.follow ? Infinity : after, options),
    lastSequence: async () => {
      const sequence = await stream.lastSequence();
      if (holding) await held;
      return sequence;
    },
  };
  view = await MetadataView.open({ exclusive: false, metadata: () => slow });
  holding = true;
  const early = view.fresh();
  await new Promise(setImmediate);
  await appendAll(RELEASED.slice(0, 1));
  const late = view.fresh();
  release();
  expect([(await early).version, (await late).version]).toEqual([0, 1]);
});

it('refuses an event of a type that it does not know', async () => {
  await appendAll(['{"type":"planet_moved","recorded_at":1,"actor":null,"command":"c"}']);
  await expect(view.fresh()).rejects.toThrow('newer version of Annal');
});
