import { encodeEvent } from '#events';
import { naiveRoot } from '../../merkle/src/testing/naive-tree';
import { partialMark, signCheckpoint, SigningKey, trailLineOf, TrailVerifier } from '.';

const key = new SigningKey();
const eventsOf = (shard, count) =>
  Array.from({ length: count }, (_, seq_no) =>
    encodeEvent({
      seq_no,
      epoch: 1,
      recorded_at: seq_no + 1,
      op: 'index',
      id: `é${shard}`,
      version: seq_no + 1,
      mapping_version: 1,
      command: 'c.1.0',
      source: `{"fee":${seq_no}.50,"shard":9,"leaf":"${'0'.repeat(64)}"}`,
    }),
  );
const checkpointOf = (shards, signer = key, uuid = 'uuid') =>
  signCheckpoint(
    signer,
    uuid,
    shards.map((events) => ({ size: events.length, root: naiveRoot(events) })),
  );
const trailOf = (shards, checkpoint = checkpointOf(shards)) => [
  ...shards.flatMap((events, shard) => events.map((event) => trailLineOf(event, shard).trimEnd())),
  JSON.stringify(checkpoint),
];
function verdictOn(lines, trust = {}) {
  const verifier = new TrailVerifier(trust);
  for (const line of lines) verifier.add(line);
  return verifier.finish();
}

const shards = [eventsOf(0, 6), eventsOf(1, 3)];
const earlier = checkpointOf([eventsOf(0, 4), []]);
const trail = trailOf(shards);
const rewritten = (seqNo) => [shards[0].with(seqNo, shards[0][seqNo].replace('.50', '.51')), shards[1]];

test('a whole trail verifies, also as a copy under another uuid', () => {
  expect(verdictOn([...trail, ''], { earlier })).toEqual({ checkpoint: checkpointOf(shards), expired: 0 });
  expect(verdictOn(trailOf(shards, checkpointOf(shards, key, 'copy')), { earlier }).problem).toBeUndefined();
});

test('a change to any one character fails, at that line', () => {
  for (const at of [2, trail.length - 1]) {
    for (let column = 0; column < trail[at].length; column++) {
      const other = trail[at][column] === '1' ? '2' : '1';
      const line = trail[at].slice(0, column) + other + trail[at].slice(column + 1);
      expect(verdictOn(trail.with(at, line), { earlier }).problem?.line).toBe(at + 1);
    }
  }
});

test('an expired event stands as its hash, and is counted', () => {
  const expiring = (event) =>
    trail.with(1, trailLineOf(`{"seq_no":1,"expired":"${naiveRoot([event])}"}`, 0).trimEnd());
  expect(verdictOn(expiring(shards[0][1]), { earlier })).toMatchObject({ expired: 1 });
  expect(verdictOn(expiring(shards[0][2])).problem.reason).toContain('signed root');
});

const withoutShard = { ...checkpointOf(shards), shards: checkpointOf(shards).shards.slice(0, 1) };

test.each([
  ['a dropped last event', trail.toSpliced(5, 1), {}, 'missing'],
  ['a repeated event', trail.toSpliced(2, 0, trail[2]), {}, 'out of order'],
  [
    'an event beyond the checkpoint',
    trailOf([eventsOf(0, 7), shards[1]], checkpointOf(shards)),
    {},
    'not cover',
  ],
  ['an event after the checkpoint', [...trail, trail[0]], {}, 'goes on after'],
  ['a dropped shard', trailOf([shards[0]], withoutShard), {}, 'signature'],
  ['a change with a new leaf hash', trailOf(rewritten(5), checkpointOf(shards)), {}, 'signed root'],
  ['another past that is signed anew', trailOf(rewritten(3)), { earlier }, 'not consistent'],
  [
    'a cut tail that is signed anew',
    trailOf([eventsOf(0, 3), []]),
    { earlier },
    'the earlier checkpoint has 4',
  ],
  [
    'a tail under another key',
    trailOf(shards, checkpointOf(shards, new SigningKey())),
    { earlier },
    'with the key',
  ],
  ['a key that is not the pinned one', trail, { publicKeys: [new SigningKey().publicKey] }, 'with the key'],
  ['a forged earlier checkpoint', trail, { earlier: { ...earlier, index_uuid: 'other' } }, 'signature'],
  [
    'an empty checkpoint of another index',
    trail,
    { earlier: checkpointOf([[], []], key, 'x') },
    'another index',
  ],
  ['a filtered trail', [trail[3], partialMark({ id: 'a' })], {}, 'is partial'],
  ['an empty file', [], {}, 'without a checkpoint'],
])('%s fails', (_, lines, trust, words) => {
  expect(verdictOn(lines, trust).problem.reason).toContain(words);
});
