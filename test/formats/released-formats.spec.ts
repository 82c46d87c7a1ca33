import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Annal, ok } from '../harness';
import { lastingPartOf } from './lasting-part';

const FIXTURES = join(__dirname, '../fixtures');

describe.each(readdirSync(FIXTURES).filter((name) => name.startsWith('format-')))('%s', (name) => {
  const fixture = join(FIXTURES, name);
  const { checkpoints, inSnapshot, inDirectory } = JSON.parse(
    readFileSync(join(fixture, 'answers.json'), 'utf8'),
  );
  let annal;

  async function startWith(...parts) {
    annal = new Annal({ repositories: true });
    cpSync(join(fixture, 'repositories'), annal.repositories, { recursive: true });
    for (const part of parts)
      cpSync(join(fixture, 'data', part), join(annal.directory, part), { recursive: true });
    await annal.start();
  }

  async function startOnRepository() {
    await startWith();
    await annal
      .put('/_snapshot/vault', { type: 'fs', settings: { location: 'vault', readonly: true } })
      .then(ok);
  }

  afterEach(() => annal.close());

  async function expectAnswers(recorded) {
    for (const { path, body, ...expected } of recorded)
      expect({ path, ...lastingPartOf(await annal.get(path, body)) }).toMatchObject({ path, ...expected });
  }

  async function expectWholeAndWritable() {
    for (const [index, checkpoint] of Object.entries(checkpoints)) {
      const verdict = await annal.post(
        `/${index}/_audit/verify?public_key=${checkpoint.public_key}`,
        checkpoint,
      );
      expect(verdict.body).toMatchObject({ valid: true });
      const { _version } = await annal.get(`/${index}/_doc/d3`).then(ok);
      expect((await annal.put(`/${index}/_doc/d3`, { status: 'later' })).body._version).toBe(_version + 1);
    }
  }

  test('its data directory opens as it is, with no file taken for damaged', async () => {
    await startWith('log', 'indices');
    await expectAnswers(inDirectory);
    await expectWholeAndWritable();
    expect(annal.output).not.toMatch(/corrupt|damaged/);
  });

  test('its log and repository give the same answers without the index files', async () => {
    await startWith('log');
    await expectAnswers(inDirectory);
    await expectWholeAndWritable();
  });

  test('its snapshot restores into a new server', async () => {
    await startOnRepository();
    await annal.post('/_snapshot/vault/whole/_restore?wait_for_completion=true').then(ok);
    await expectAnswers(inSnapshot);
    await expectWholeAndWritable();
  });

  test('its snapshot mounts in a new server', async () => {
    await startOnRepository();
    for (const index of Object.keys(checkpoints))
      await annal
        .post('/_snapshot/vault/whole/_mount?storage=shared_cache&wait_for_completion=true', { index })
        .then(ok);
    await expectAnswers(inSnapshot.filter(({ path }) => /^\/(deeds|aged)/.test(path)));
  });
});
