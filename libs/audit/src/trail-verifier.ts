import { messageOf } from '#errors';
import { expiredLeafOf, leafOf, seqNoOf } from '#events';
import { parseJson } from '#json';
import { Frontier, toHex } from '#merkle';
import {
  type Checkpoint,
  lineageProblem,
  parseCheckpoint,
  type Problem,
  signatureProblem,
  type SignedRoot,
} from './checkpoint';
import { isPartialMark, parseTrailLine, type TrailEvent } from './trail-line';

/** As many as an index can have, which bounds the memory that a trail can take. */
const MAX_SHARDS = 1024;

/** What the auditor has from elsewhere. */
export interface Trust {
  earlier?: Checkpoint;
  /** Default: the key of `earlier`, and with neither, any key. */
  publicKeys?: readonly string[];
}

export type TrailVerdict = { problem: Problem } | { checkpoint: Checkpoint; expired: number };

export function trustedKeysOf({ earlier, publicKeys = [] }: Trust): readonly string[] {
  return publicKeys.length === 0 && earlier ? [earlier.public_key] : publicKeys;
}

/** Checks a trail line by line, in memory that does not grow with it. */
export class TrailVerifier {
  private readonly trees = new Map<number, Frontier>();
  private lineNumber = 0;
  private expired = 0;
  private checkpoint?: Checkpoint;
  private problem?: Problem;

  constructor(private readonly trust: Trust) {
    this.problem =
      trust.earlier && signatureProblem(trust.earlier, trustedKeysOf(trust), 'the earlier checkpoint');
  }

  /** Takes the next line, without its line end. Lines after a problem count too: they may say why it is there. */
  add(text: string): void {
    const line = ++this.lineNumber;
    if (text.trim() === '') return;
    if (isPartialMark(text)) {
      const reason = 'the trail is partial, as it was filtered; replay it without --from, --to and --id';
      this.problem = { line, reason };
    } else if (!this.problem) {
      const problem = this.problemOf(text);
      this.problem = problem && { line, ...problem };
    }
  }

  finish(): TrailVerdict {
    const { checkpoint, expired } = this;
    if (this.problem) return { problem: this.problem };
    if (checkpoint) return { checkpoint, expired };
    const reason =
      'the trail ends without a checkpoint: it is cut short, or partial as it was made with --follow';
    return { problem: { line: this.lineNumber + 1, reason } };
  }

  private problemOf(text: string): Problem | undefined {
    if (this.checkpoint) return { reason: 'the trail goes on after its checkpoint' };
    const event = parseTrailLine(text);
    if (event) return this.addEvent(event);
    try {
      this.checkpoint = parseCheckpoint(parseJson(text));
    } catch (error) {
      const isMeantAsOne = text.includes('"index_uuid"') && !text.includes('"seq_no"');
      return {
        reason: isMeantAsOne ? messageOf(error) : 'this is neither a whole event of a trail nor a checkpoint',
      };
    }
    return this.problemOfEnd(this.checkpoint);
  }

  private addEvent({ bytes, shard, leaf }: TrailEvent): Problem | undefined {
    if (shard >= MAX_SHARDS) return { reason: `no index has a shard ${shard}` };
    const tree = this.treeOf(shard);
    const place = { shard, seq_no: tree.size };
    const hash = leafOf(bytes);
    if (toHex(hash) !== leaf)
      return { ...place, reason: 'the event was changed: it does not have its leaf hash' };
    if (seqNoOf(bytes) !== tree.size)
      return { ...place, reason: `the event is missing or out of order: ${seqNoOf(bytes)} is in its place` };
    if (expiredLeafOf(bytes) !== undefined) this.expired++;
    tree.appendHash(hash);
    const earlier = this.trust.earlier?.shards.at(shard);
    if (earlier?.size !== tree.size || earlier.root === toHex(tree.root())) return undefined;
    return {
      shard,
      reason: `the past is not consistent: the first ${tree.size} events are not those of the earlier checkpoint`,
    };
  }

  private problemOfEnd(checkpoint: Checkpoint): Problem | undefined {
    const { earlier } = this.trust;
    const { index_uuid: uuid, shards } = checkpoint;
    const stray = [...this.trees.keys()].find((shard) => shard >= shards.length);
    if (stray !== undefined) return { shard: stray, reason: "the trail's checkpoint has no such shard" };
    const problems = [
      signatureProblem(checkpoint, trustedKeysOf(this.trust), "the trail's checkpoint"),
      ...shards.map((root) => this.shortfall(root, "the trail's checkpoint") ?? this.rootProblem(root)),
      earlier && lineageProblem(earlier, uuid, shards.length),
      ...(earlier?.shards.map((root) => this.shortfall(root, 'the earlier checkpoint')) ?? []),
    ];
    return problems.find((problem) => problem !== undefined);
  }

  private shortfall({ shard, size }: SignedRoot, name: string): Problem | undefined {
    const found = this.treeOf(shard).size;
    if (found >= size) return undefined;
    return { shard, seq_no: found, reason: `the events from here on are missing: ${name} has ${size}` };
  }

  private rootProblem({ shard, size, root }: SignedRoot): Problem | undefined {
    const tree = this.treeOf(shard);
    if (tree.size > size)
      return { shard, seq_no: size, reason: "the trail's checkpoint does not cover the event" };
    if (toHex(tree.root()) === root) return undefined;
    return {
      shard,
      reason: 'the events do not have the signed root: one was changed along with its leaf hash',
    };
  }

  private treeOf(shard: number): Frontier {
    if (!this.trees.has(shard)) this.trees.set(shard, new Frontier());
    return this.trees.get(shard)!;
  }
}
