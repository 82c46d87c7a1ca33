import {
  decodeRecord,
  isControlRecord,
  leafOf,
  linesOf,
  type LogBatch,
  type LogStream,
  seqNoOf,
} from '#events';
import { stringifyJson } from '#json';
import { BLOCK_LEAVES, Frontier, type Hash, rootOf, toHex } from '#merkle';
import { COMMIT_FILE, definitionFile, hashFile } from '../store/commit';
import { FILE_BLOCKS } from '../tree/hash-files';
import { Mismatch } from './findings';
import type { Inspection } from './inspection';
import type { StoredEvents } from './stored-events';

/** Checks that the log, the segments and the kept hashes all have the same events. */
export class EventCheck {
  private readonly frontier = new Frontier(undefined, (block) => this.blocks.push(block));
  /** Of the hash file that is being checked. */
  private blocks: Hash[] = [];
  private filesChecked = 0;

  constructor(
    private readonly inspection: Inspection,
    private readonly stored: StoredEvents,
    /** The hashes that the shard keeps of the events in its generations. */
    private readonly sealed: StoredEvents,
    private readonly readHashes: (file: number) => Promise<Hash[]>,
  ) {}

  /** Gives the tree of the events as they hash now. */
  async run(stream: LogStream): Promise<Frontier> {
    const { position, nextSeqNo } = this.inspection.commit.progress;
    let isTrimmed: boolean | undefined;
    for await (const batch of stream.read(Math.max(0, this.inspection.trimmedTo - 1))) {
      if (batch.sequence > position) break;
      isTrimmed ??= batch.sequence > 1;
      if (isTrimmed) isTrimmed = !(await this.skipToFirstEventOf(batch));
      await this.checkBatch(batch);
    }
    if (isTrimmed) await this.takeUpTo(nextSeqNo);
    if (this.frontier.size < nextSeqNo) {
      const { size } = this.frontier;
      throw new Mismatch({ seq_no: size, reason: `the log ends before event ${size}, of ${nextSeqNo}` });
    }
    return this.conclude();
  }

  /** For events that are in no log. */
  async runWithoutLog(): Promise<Frontier> {
    await this.takeUpTo(this.inspection.commit.progress.nextSeqNo);
    return this.conclude();
  }

  private async conclude(): Promise<Frontier> {
    this.stored.checkAllTaken();
    this.sealed.checkAllTaken();
    await this.checkTree();
    return this.frontier;
  }

  /** The events before the start of a trimmed log are checked against the tree alone. False if it has no event. */
  private async skipToFirstEventOf({ payload }: LogBatch): Promise<boolean> {
    const first = Array.from(linesOf(payload), seqNoOf).find(Number.isInteger);
    if (first !== undefined) await this.takeUpTo(first);
    return first !== undefined;
  }

  private async checkBatch({ sequence, payload }: LogBatch): Promise<void> {
    for (const line of linesOf(payload)) {
      const found = seqNoOf(line);
      const seqNo = this.frontier.size;
      if (Number.isNaN(found)) {
        this.checkControlRecord(line, sequence);
        continue;
      }
      if (found !== seqNo) {
        const reason = `message ${sequence} of the log has event ${found} where ${seqNo} belongs`;
        throw new Mismatch({ seq_no: seqNo, reason });
      }
      const { line: kept, file } = await this.take();
      if (line.equals(kept) || leafOf(line) === leafOf(kept)) continue;
      const reason = `event ${seqNo} is not the same in message ${sequence} of the log and in [${file}]`;
      throw new Mismatch({ seq_no: seqNo, file, reason });
    }
  }

  private checkControlRecord(line: Buffer, sequence: number): void {
    const record = decodeRecord(line.toString());
    if (!isControlRecord(record) || record.type !== 'definition_changed') return;
    const { version } = record.definition;
    const kept = this.inspection.definitions.find((definition) => definition.version === version);
    if (!kept || stringifyJson(kept) === stringifyJson(record.definition)) return;
    const file = definitionFile(version);
    throw new Mismatch({ file, reason: `[${file}] is not the definition in message ${sequence} of the log` });
  }

  private async takeUpTo(seqNo: number): Promise<void> {
    while (this.frontier.size < seqNo) await this.take();
  }

  private async take(): Promise<{ line: Buffer; file: string }> {
    const event = await this.stored.take(this.frontier.size);
    const leaf = leafOf(event.line);
    await this.checkKeptLeaf(leaf);
    this.frontier.appendHash(leaf);
    if (this.blocks.length === FILE_BLOCKS) await this.checkHashFile();
    if (this.frontier.size % BLOCK_LEAVES === 0) await this.inspection.pause();
    return event;
  }

  private async checkKeptLeaf(leaf: Hash): Promise<void> {
    const seqNo = this.frontier.size;
    const kept = this.sealed.has(seqNo) ? await this.sealed.take(seqNo) : undefined;
    if (!kept || leafOf(kept.line) === leaf) return;
    const reason = `event ${seqNo} does not have the hash that [${kept.file}] kept of it`;
    throw new Mismatch({ seq_no: seqNo, file: kept.file, reason });
  }

  private async checkHashFile(): Promise<void> {
    const number = this.filesChecked++;
    const root = this.inspection.commit.hashes[number];
    const kept = await this.readHashes(number);
    const first = this.blocks.findIndex((block, at) => block !== kept[at]);
    if (first >= 0 || toHex(rootOf(this.blocks)) !== root) {
      const seqNo = (number * FILE_BLOCKS + Math.max(first, 0)) * BLOCK_LEAVES;
      const reason = `the events from ${seqNo} do not have the hashes that [${hashFile(root)}] kept of them`;
      throw new Mismatch({ seq_no: seqNo, file: hashFile(root), reason });
    }
    this.blocks = [];
  }

  private async checkTree(): Promise<void> {
    if (this.blocks.length > 0) await this.checkHashFile();
    const { frontier } = this.inspection.commit;
    if (stringifyJson(frontier) === stringifyJson(this.frontier.state())) return;
    const seqNo = this.frontier.size - (this.frontier.size % BLOCK_LEAVES);
    const reason = `the events from ${seqNo} do not have the root that the commit kept of them`;
    throw new Mismatch({ seq_no: seqNo, file: COMMIT_FILE, reason });
  }
}
