import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Replica, Shard } from '.';
import { filesUnder, flip } from '../../../test/harness/files';
import { testResources } from './testing/resources';
import { index, TestShard } from './testing/test-shard';

let primary, copy, options;

beforeEach(async () => {
  primary = await TestShard.open({ exclusive: false });
  options = {
    directory: mkdtempSync(join(tmpdir(), 'annal-replica-')),
    stream: primary.stream,
    ...testResources(),
    clock: { now: () => 0 },
    peer: primary.shard.asPeer,
    markTime: (asOf) => primary.shard.read({ asOf }, async () => {}),
    onError: (error) => primary.errors.push(error),
  };
});

afterEach(async () => {
  await copy?.stop();
  copy = undefined;
  await primary.close();
  rmSync(options.directory, { recursive: true });
  expect(primary.errors).toEqual([]);
});

const versionOn = async (shard, asOf?) => (await shard.get([{ id: 'a', asOf }]))[0]?.version;
const segmentsOf = (shard) => shard.statistics().segments.map(({ name }) => name);

async function writeAndFlush() {
  await primary.write(index('a', {}), index('b', {}));
  await primary.shard.flush();
}

/** A stream whose followers get nothing. */
const stalled = (stream) => ({
  lastSequence: () => stream.lastSequence(),
  read: (after, { follow, signal }) =>
    stream.read(follow ? Number.MAX_SAFE_INTEGER : after, { follow, signal }),
});

it("begins from the primary's files, though a merge replaces them meanwhile, and replays only the tail", async () => {
  await writeAndFlush();
  await writeAndFlush();
  const { peer } = options;
  let merging;
  const read = async (file, offset) => {
    await (merging ??= primary.shard.merge(1).then(() => primary.write(index('a', {}))));
    return peer.read(file, offset);
  };
  copy = await Replica.open({ ...options, peer: { ...peer, read } });
  expect(segmentsOf(copy)).toEqual(segmentsOf(primary.shard));
  expect([await versionOn(copy), copy.statistics().activity.replayed]).toEqual([3, 1]);
  expect(await copy.treeHead()).toEqual(await primary.shard.treeHead());
});

it('opens where a restore was cut short', async () => {
  await writeAndFlush();
  mkdirSync(join(options.directory, 'incoming'));
  copy = await Replica.open(options);
  expect(await versionOn(copy)).toBe(1);
});

it.each(['.segment', '.ends'])('leaves a damaged %s file for the primary to mend', async (suffix) => {
  await writeAndFlush();
  await primary.write(index('a', {}));
  await primary.shard.flush();
  flip(filesUnder(primary.directory, suffix)[0], 10);

  await expect(Replica.open(options)).rejects.toMatchObject({ type: 'shard_not_available_exception' });
  expect(primary.shard.failure).toMatchObject({ type: 'corrupt_index_exception' });
});

it('sees each write that was acknowledged before the read', async () => {
  copy = await Replica.open(options);
  for (let version = 1; version <= 20; version++) {
    await primary.write(index('a', {}));
    expect(await versionOn(copy)).toBe(version);
  }
});

it('refuses a read rather than answer from behind', async () => {
  copy = await Replica.open({ ...options, stream: stalled(primary.stream) });
  await primary.write(index('a', {}));
  await expect(versionOn(copy)).rejects.toMatchObject({ type: 'shard_not_available_exception' });
});

it('has the primary make a time final before it answers as of that time', async () => {
  copy = await Replica.open(options);
  await primary.write(index('a', {}));
  const later = primary.now + 1_000_000;
  expect(await versionOn(copy, later)).toBe(1);
  const [{ recordedAt }] = await primary.write(index('a', {}));
  expect([recordedAt > later, await versionOn(copy, later)]).toEqual([true, 1]);
});

it('becomes the primary with what it has applied, though the old one appends as it takes over', async () => {
  const replica = await Replica.open(options);
  const command = primary.command(index('a', {}));
  const answer = await primary.shard.write(command);
  await versionOn(replica);
  const inherited = replica.bequeath();
  await replica.stop();

  let lastAppend;
  const stream = Object.create(primary.stream);
  stream.append = async (...append) => {
    await (lastAppend ??= primary.write(index('b', {})));
    return primary.stream.append(...append);
  };
  copy = await Shard.open({ ...options, stream, inherited, definition: primary.definition });
  expect(copy.statistics()).toMatchObject({ versions: 2, epoch: 2, activity: { replayed: 1 } });
  expect(await copy.write({ ...command, retry: true })).toEqual(answer);
  await expect(versionOn(primary.shard)).rejects.toMatchObject({ type: 'shard_not_available_exception' });
});
