import {
  type Checkpoint,
  consistencyProblem,
  lineageProblem,
  parseCheckpoint,
  parsePublicKey,
  type Problem,
  signatureProblem,
  type TrailVerdict,
  TrailVerifier,
  type Trust,
  trustedKeysOf,
  type Verification,
} from '#audit';
import { illegalArgument, messageOf } from '#errors';
import { parseJson } from '#json';
import { linesOfInput, openInput } from '#transfer';
import { clientOf, type ServerFlags } from '../server-client';

export interface VerifyFlags extends ServerFlags {
  index?: string;
  checkpoint?: string;
  publicKey?: string[];
}

/** The end of a file that is kept while its checkpoint is sought: more than one of 1,024 shards, pretty-printed. */
const MAX_CHECKPOINT_LINES = 10_000;

/** Gives the exit code. */
export async function runVerify(file: string | undefined, flags: VerifyFlags): Promise<number> {
  if ((file === undefined) === (flags.index === undefined))
    throw illegalArgument('give either a trail file or --index, as in: annal verify trail.ndjson');
  const earlier = flags.checkpoint === undefined ? undefined : await readCheckpoint(flags.checkpoint);
  const trust = { earlier, publicKeys: flags.publicKey?.map(parsePublicKey) };
  const verdict = await (file === undefined
    ? verifyIndex(flags.index!, flags, trust)
    : verifyFile(file, trust));
  if ('problem' in verdict) {
    console.error(`Not verified: ${describe(verdict.problem)}`);
    return 1;
  }
  for (const line of summaryOf(verdict.checkpoint, verdict.expired, trust)) console.log(line);
  return 0;
}

async function verifyFile(file: string, trust: Trust): Promise<TrailVerdict> {
  const verifier = new TrailVerifier(trust);
  for await (const lines of linesOfInput(await openInput(file))) for (const line of lines) verifier.add(line);
  return verifier.finish();
}

/** The server rehashes. Its signatures and its consistency proofs are checked here too, and not taken on its word. */
async function verifyIndex(index: string, flags: ServerFlags, trust: Trust): Promise<TrailVerdict> {
  const { earlier } = trust;
  const keys = trustedKeysOf(trust);
  const client = clientOf(flags);
  const path = `/${encodeURIComponent(index)}/_audit/verify?public_key=${keys.join(',')}`;
  const answer = await client.sendPatiently<Verification>('POST', path, earlier);
  if (!answer.valid) return answer;
  const { checkpoint, consistency = [] } = answer;
  const { index_uuid: uuid, shards } = checkpoint;
  const problem =
    signatureProblem(checkpoint, keys, "the server's checkpoint") ??
    (earlier && signatureProblem(earlier, keys, 'the earlier checkpoint')) ??
    (earlier && lineageProblem(earlier, uuid, shards.length)) ??
    earlier?.shards
      .map((root, shard) => consistencyProblem(root, shards[shard], consistency[shard] ?? []))
      .find(Boolean);
  return problem ? { problem } : { checkpoint, expired: 0 };
}

/** Reads a checkpoint, or finds it at the end of a trail. */
async function readCheckpoint(file: string): Promise<Checkpoint> {
  const kept: string[] = [];
  for await (const lines of linesOfInput(await openInput(file))) {
    kept.push(...lines.filter((line) => !line.startsWith('{"seq_no":')));
    kept.splice(0, kept.length - MAX_CHECKPOINT_LINES);
  }
  try {
    return parseCheckpoint(parseJson(kept.join('\n')));
  } catch (error) {
    throw illegalArgument(`cannot use ${file} as --checkpoint: ${messageOf(error)}`);
  }
}

function describe({ line, shard, seq_no, reason }: Problem): string {
  const known = Object.entries({ line, shard, seq_no }).filter(([, value]) => value !== undefined);
  const place = known.map(([name, value]) => `${name} ${value}`).join(', ');
  return place === '' ? reason : `${place}: ${reason}`;
}

function summaryOf({ index_uuid, public_key, shards }: Checkpoint, expired: number, trust: Trust): string[] {
  const eventsOf = (roots: Checkpoint['shards']): number =>
    roots.reduce((total, { size }) => total + size, 0);
  const { earlier } = trust;
  const lines = [
    `Verified: ${eventsOf(shards)} events of the index ${index_uuid}, signed with the key ${public_key}.`,
  ];
  if (expired > 0) lines.push(`${expired} of them are expired: only their hashes are left.`);
  if (earlier) {
    const source =
      earlier.index_uuid === index_uuid ? '' : `, which was made of another index, ${earlier.index_uuid}`;
    lines.push(`They begin with the ${eventsOf(earlier.shards)} of the earlier checkpoint${source}.`);
  }
  if (trustedKeysOf(trust).length === 0)
    lines.push(
      'Anyone can sign with a key of their own: give --checkpoint or --public-key to check whose this is.',
    );
  return lines;
}
