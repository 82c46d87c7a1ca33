import { illegalArgument } from '#errors';
import { isJsonObject, type JsonValue } from '#json';
import { fromHex, provesConsistency } from '#merkle';
import { isSignedBy, type SigningKey } from './signing-key';

/** A Merkle tree's size, and its root in hexadecimal. */
export interface TreeRoot {
  size: number;
  root: string;
}

export interface SignedRoot extends TreeRoot {
  shard: number;
  signature: string;
}

/** The field names here and in `Problem` are those that users see. */
export interface Checkpoint {
  index_uuid: string;
  public_key: string;
  /** Every shard, in order. */
  shards: SignedRoot[];
}

/** The first place where a trail or an index is not whole. */
export interface Problem {
  shard?: number;
  seq_no?: number;
  /** Of a trail, from 1. */
  line?: number;
  file?: string;
  reason: string;
}

const KEY_DIGITS = 64;
const ROOT_DIGITS = 64;
const SIGNATURE_DIGITS = 128;

export function signCheckpoint(key: SigningKey, uuid: string, trees: readonly TreeRoot[]): Checkpoint {
  const shards = trees.map(({ size, root }, shard) => ({
    shard,
    size,
    root,
    signature: key.sign(statementOf(uuid, trees, shard)),
  }));
  return { index_uuid: uuid, public_key: key.publicKey, shards };
}

/** Checks the form alone. Throws `illegal_argument_exception`. */
export function parseCheckpoint(value: JsonValue): Checkpoint {
  const refuse = (fault: string): never => {
    throw illegalArgument(
      `this is no checkpoint: ${fault}; keep the answer of GET /{index}/_audit/checkpoint whole`,
    );
  };
  if (!isJsonObject(value)) return refuse('it is not an object');
  const { index_uuid, public_key, shards } = value;
  if (typeof index_uuid !== 'string') return refuse('it has no [index_uuid]');
  if (!isHex(public_key, KEY_DIGITS)) return refuse(`[public_key] must be ${KEY_DIGITS} hexadecimal digits`);
  if (!Array.isArray(shards) || shards.length === 0) return refuse('it has no [shards]');
  const roots = shards.map((entry, shard): SignedRoot => {
    if (!isJsonObject(entry) || entry.shard !== shard) return refuse(`shard ${shard} is not in its place`);
    const { size, root, signature } = entry;
    const isCount = typeof size === 'number' && Number.isSafeInteger(size) && size >= 0;
    if (isCount && isHex(root, ROOT_DIGITS) && isHex(signature, SIGNATURE_DIGITS))
      return { shard, size, root, signature };
    return refuse(`shard ${shard} needs a whole [size], and a [root] and a [signature] in hexadecimal`);
  });
  return { index_uuid, public_key, shards: roots };
}

/** Throws `illegal_argument_exception`. */
export function parsePublicKey(text: string): string {
  const key = text.toLowerCase();
  if (isHex(key, KEY_DIGITS)) return key;
  throw illegalArgument(
    `a public key is ${KEY_DIGITS} hexadecimal digits, as in a checkpoint, and not [${text}]`,
  );
}

/** With no `trustedKeys`, any key will do. `name` is what the reason calls the checkpoint. */
export function signatureProblem(
  checkpoint: Checkpoint,
  trustedKeys: readonly string[],
  name: string,
): Problem | undefined {
  const { index_uuid: uuid, public_key: key, shards } = checkpoint;
  if (trustedKeys.length > 0 && !trustedKeys.includes(key))
    return { reason: `${name} is signed with the key ${key}, and not with ${trustedKeys.join(' or ')}` };
  const forged = shards.find(
    ({ shard, signature }) => !isSignedBy(key, statementOf(uuid, shards, shard), signature),
  );
  return forged && { shard: forged.shard, reason: `the signature of ${name} does not hold` };
}

/**
 * Whether an earlier checkpoint can be of this index. A restore or a clone has the same events under a new uuid, so
 * the roots decide, unless they are all empty.
 */
export function lineageProblem(earlier: Checkpoint, uuid: string, shardCount: number): Problem | undefined {
  const { index_uuid: earlierUuid, shards } = earlier;
  const couldBeSource = earlierUuid === uuid || shards.some(({ size }) => size > 0);
  if (couldBeSource && shards.length === shardCount) return undefined;
  return {
    reason: `the earlier checkpoint is of another index: ${earlierUuid}, with ${shards.length} shard(s)`,
  };
}

/** Whether a shard's tree has only grown since an earlier root, by a consistency proof in hexadecimal. */
export function consistencyProblem(
  earlier: SignedRoot,
  later: TreeRoot,
  proof: readonly string[],
): Problem | undefined {
  const { shard, size } = earlier;
  if (later.size < size) {
    const reason = `the events from ${later.size} on are gone: the earlier checkpoint has ${size}`;
    return { shard, seq_no: later.size, reason };
  }
  const headOf = ({ size, root }: TreeRoot) => ({ size, root: fromHex(root) });
  if (provesConsistency(proof.map(fromHex), headOf(earlier), headOf(later))) return undefined;
  return {
    shard,
    reason: `the consistency proof fails: the first ${size} events are not those of the earlier checkpoint`,
  };
}

/** What a signature covers. With the number of shards in it, none can be left out of a checkpoint. */
function statementOf(uuid: string, trees: readonly TreeRoot[], shard: number): string {
  const { size, root } = trees[shard];
  return `annal-checkpoint-1\n${uuid}\n${shard}/${trees.length}\n${size}\n${root}\n`;
}

function isHex(value: JsonValue | undefined, digits: number): value is string {
  return typeof value === 'string' && value.length === digits && /^[0-9a-f]+$/.test(value);
}
