import fc from 'fast-check';
import { pino } from 'pino';
import { JetStreamLog, NatsLink } from '#log';
import { index, remove, TestShard, update } from '../../libs/shard/src/testing/test-shard';
import { startNats } from '../harness';
import { killAtCommit } from './kill-at-commit';
import { ModelArchive } from './model-archive';
import { PlainModel } from './plain-model';

const SEED = Number(process.env.SEED ?? 20);
const RUNS = Number(process.env.RUNS ?? 15);
const IDS = ['a', 'b', 'c', 'd', 'é', 'ab'];
const WORDS = ['red', 'green', 'blue'];
const mappings = {
  properties: {
    text: { type: 'text' },
    n: { type: 'long' },
    parts: { type: 'nested', properties: { tag: { type: 'keyword' } } },
  },
};

const id = fc.constantFrom(...IDS);
const word = fc.constantFrom(...WORDS);
const source = fc.record(
  {
    text: fc.array(word, { maxLength: 5 }).map((words) => words.join(' ')),
    n: fc.nat(3),
    parts: fc.array(fc.record({ tag: word }), { maxLength: 2 }),
  },
  { requiredKeys: [] },
);
const write = fc.oneof(
  { weight: 4, arbitrary: fc.tuple(id, source).map(([id, source]) => index(id, source)) },
  { weight: 2, arbitrary: fc.tuple(id, source).map(([id, doc]) => update(id, doc)) },
  { weight: 2, arbitrary: id.map((id) => remove(id)) },
  fc.tuple(id, source).map(([id, source]) => index(id, source, { action: 'create' })),
  fc
    .tuple(id, fc.integer({ min: 1, max: 4 }))
    .map(([id, version]) => ({ action: 'revert', id, to: { version } })),
);
const step = fc.oneof(
  {
    weight: 8,
    arbitrary: fc.record({
      writes: fc.array(write, { minLength: 1, maxLength: 6 }),
      clockMoves: fc.integer({ min: -50, max: 100 }),
    }),
  },
  { weight: 3, arbitrary: fc.record({ check: fc.nat() }) },
  { weight: 2, arbitrary: fc.record({ flush: fc.constant(true), wait: fc.boolean() }) },
  { weight: 2, arbitrary: fc.record({ mergeTo: fc.constantFrom(1, 2, Infinity), wait: fc.boolean() }) },
  {
    weight: 3,
    arbitrary: fc.record({ seal: fc.constant(true), handOver: fc.boolean(), killAt: fc.option(fc.nat(7)) }),
  },
  fc.record({ trim: fc.constant(true), killAt: fc.option(fc.nat(3)) }),
  fc.record({ lose: fc.nat() }),
  fc.record({ expire: fc.constant(true) }),
  fc.record({ restart: fc.record({ crash: fc.boolean(), wipe: fc.boolean() }) }),
);

let nats, link, log;
let runs = 0;

beforeAll(async () => {
  nats = await startNats();
  link = await NatsLink.open(nats.url, 'model test', pino({ level: 'silent' }));
  log = await JetStreamLog.open(link, { exclusive: false });
});

afterAll(async () => {
  await link.close();
  await nats.close();
});

test(
  'latest, history and as-of agree with a plain model through writes, flushes, merges, ageing and restarts',
  () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(step, { minLength: 20, maxLength: 60, size: 'max' }),
        fc.constantFrom('1kb', '16mb'),
        play,
      ),
      { seed: SEED, numRuns: RUNS },
    ),
  600_000,
);

test('a revert does not bring back an expired version that a rebuild has yet to set apart', () => {
  const steps = [
    { writes: [index('a', { n: 1 }), index('a', { n: 2 })], clockMoves: 0 },
    { seal: true, handOver: false, killAt: null },
    { expire: true },
    { restart: { crash: false, wipe: true } },
    { writes: [1, 2].map((version) => ({ action: 'revert', id: 'a', to: { version } })), clockMoves: 1 },
  ];
  return expect(play(steps, '16mb')).resolves.toBeUndefined();
});

async function play(steps, flushThreshold) {
  const uuid = `run${runs++}`;
  await log.createIndex(uuid, 1);
  const settings = { 'index.translog.flush_threshold_size': flushThreshold };
  const archive = new ModelArchive();
  const stream = log.shard(uuid, 0);
  const subject = (archive.subject = await TestShard.open({
    mappings,
    settings,
    stream,
    archive,
    base: archive.base,
  }));
  const model = new PlainModel();
  try {
    for (const step of steps) {
      if ('killAt' in step || 'lose' in step || step.expire) await age(step, archive, model, uuid);
      else await take(step, subject, model);
    }
    await check(
      subject,
      model,
      [...model.versions.keys()].filter((place) => place % 5 === 0),
    );
    expect(await subject.shard.verify(() => undefined)).toEqual({
      size: model.versions.length,
      root: (await subject.shard.treeHead()).root,
    });
    expect(subject.errors).toEqual([]);
  } finally {
    await subject.close();
    archive.close();
    await log.deleteIndex(uuid);
  }
}

async function age(step, archive, model, uuid) {
  const { subject } = archive;
  if ('lose' in step) return archive.lose(step.lose);
  if (step.expire) {
    archive.expireOldest();
    // A read makes the horizon final, so that no later write is stamped before it.
    await subject.shard.get([]);
    model.horizon = archive.horizon;
    return;
  }
  if (step.seal) archive.seal(Math.max(subject.now, subject.shard.time));
  const work = async () => {
    if (step.trim) return archive.trim(log, uuid);
    if (step.handOver) await archive.fill(archive.generations.at(-1));
    subject.shard.tick();
  };
  await (step.killAt === null ? work() : killAtCommit(subject, step.killAt, work));
}

async function take(step, subject, model) {
  if (step.restart) return subject.restart(step.restart);
  if ('check' in step) return check(subject, model, [step.check % model.versions.length]);
  if (step.writes) {
    subject.now += step.clockMoves;
    const results = await subject.write(...step.writes);
    const expected = step.writes.map((write, i) => model.apply(write, results[i].recordedAt));
    return expect(results.map((result) => result.error?.type ?? result.result)).toEqual(expected);
  }
  // Work that is not waited for runs beside the next steps, and a restart may cut it short.
  const work = step.flush ? subject.shard.flush() : subject.shard.merge(step.mergeTo);
  if (step.wait) await work;
  else work.catch((error) => error.type === 'shard_not_available_exception' || subject.errors.push(error));
}

/** Compares the present, and the moments at which some versions were recorded. */
async function check({ shard }, model, places) {
  const times = [undefined, ...[...places].map((place) => model.versions[place]?.recordedAt)];
  for (const asOf of times) {
    if (asOf < model.horizon) {
      await expect(shard.read({ asOf }, describeView)).rejects.toMatchObject({
        type: 'history_expired_exception',
      });
      continue;
    }
    for (const history of [false, true]) {
      expect(await shard.read({ history, asOf }, describeView)).toEqual(
        describeVersions(model.visible({ history, asOf })),
      );
    }
    const all = model.visible({ history: true, asOf });
    const found = await shard.get(IDS.map((id) => ({ id, asOf })));
    expect(found.map((event) => event?.seq_no)).toEqual(
      IDS.map((id) => all.findLast((version) => version.id === id)?.seqNo),
    );
  }
  for (const id of IDS) {
    const { versions } = await shard.history({ id, size: 1000, order: 'asc' });
    const expected = model.visible({ history: true }).filter((version) => version.id === id);
    expect(versions.map((event) => versionOf(event, event.superseded_at))).toEqual(expected);
  }
  expect(shard.statistics().documents).toBe(model.visible({}).length);
}

function versionOf({ id, seq_no: seqNo, version, op, source, recorded_at: recordedAt }, supersededAt) {
  return { id, seqNo, version, op, source: source && JSON.parse(source), recordedAt, supersededAt };
}

function describeVersions(versions) {
  const texts = versions.map((version) => version.source?.text?.split(' ').filter(Boolean) ?? []);
  return {
    versions,
    text: { rowCount: texts.filter((words) => words.length > 0).length, tokenCount: texts.flat().length },
    red: versions.filter((_, i) => texts[i].includes('red')).map((version) => version.seqNo),
    redParts: versions.flatMap(({ source, seqNo }) =>
      (source?.parts ?? []).filter(({ tag }) => tag === 'red').map(() => seqNo),
    ),
  };
}

async function describeView(view) {
  const seen = { versions: [], text: { rowCount: 0, tokenCount: 0 }, red: [], redParts: [] };
  for (const segment of view.segments) {
    for (const row of await segment.roots()) {
      const version = versionOf(await segment.event(row), await segment.supersededAt(row));
      expect((await view.locate(version.seqNo)).row).toBe(row);
      seen.versions.push(version);
    }
    const { rowCount, tokenCount } = await segment.statistics('text');
    seen.text = { rowCount: seen.text.rowCount + rowCount, tokenCount: seen.text.tokenCount + tokenCount };
    seen.red.push(...(await seqNosWith(segment, 'text', 'red')));
    seen.redParts.push(...(await seqNosWith(segment, 'parts.tag', 'red')));
  }
  seen.versions.sort((a, b) => a.seqNo - b.seqNo);
  for (const seqNos of [seen.red, seen.redParts]) seqNos.sort((a, b) => a - b);
  return seen;
}

async function seqNosWith(segment, field, term) {
  const terms = await segment.terms(field);
  const ordinal = (await terms?.find(term)) ?? -1;
  if (ordinal < 0) return [];
  const { values } = await segment.numbers('_seq_no');
  return [...(await terms.postings(ordinal)).rows]
    .filter((row) => segment.visible?.[row] !== 0)
    .map((row) => values[row]);
}
