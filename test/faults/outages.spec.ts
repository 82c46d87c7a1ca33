import { execFileSync, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Annal, eventually } from '../harness';

const annal = new Annal({});
/** Mounting takes a privilege that few runs have. */
const hasSmallDisk =
  spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=16m', 'tmpfs', annal.directory]).status === 0;
let acknowledged = 0;

async function write(timeout = '1m') {
  const answer = await annal.post(`/notes/_doc?timeout=${timeout}`, {
    text: randomBytes(100_000).toString('hex'),
  });
  if (answer.status === 201) acknowledged++;
  return answer;
}

const expectAllKept = async () => expect((await annal.get('/notes/_count')).body.count).toBe(acknowledged);

beforeAll(async () => {
  await annal.start();
  await annal.put('/notes', { mappings: { enabled: false } });
  await write();
});

afterAll(async () => {
  await annal.stop();
  if (hasSmallDisk) execFileSync('umount', ['--lazy', annal.directory]);
  await annal.close();
});

(hasSmallDisk ? it : it.skip)('a full disk refuses writes, serves reads, and recovers', async () => {
  const ballast = join(annal.directory, 'ballast');
  expect(() => writeFileSync(ballast, Buffer.alloc(16 * 1024 * 1024))).toThrow('ENOSPC');
  const { status, body } = await write();
  expect([status, body.error.reason]).toEqual([503, expect.stringContaining('the disk is full')]);
  await expectAllKept();
  rmSync(ballast);
  expect((await write()).status).toBe(201);
  await expectAllKept();
});

(process.platform === 'linux' ? it : it.skip)(
  'a write that fails inside nats-server loses nothing',
  async () => {
    const failing = annal.natsPid;
    execFileSync('prlimit', [`--pid=${failing}`, '--fsize=150000']);
    await write();
    await eventually(async () => expect((await write()).status).toBe(201));
    expect(annal.natsPid).not.toBe(failing);
    await expectAllKept();
  },
);

it('a silent NATS refuses writes, and they resume when it answers', async () => {
  process.kill(annal.natsPid, 'SIGSTOP');
  const { status, text } = await write('1s').finally(() => process.kill(annal.natsPid, 'SIGCONT'));
  expect([status, text]).toEqual([503, expect.stringContaining('NATS')]);
  await eventually(async () => expect((await write()).status).toBe(201));
  // The refused write was on its way, and may have been stored.
  expect([acknowledged, acknowledged + 1]).toContain((await annal.get('/notes/_count')).body.count);
});
