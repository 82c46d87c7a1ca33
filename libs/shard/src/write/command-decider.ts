import { setImmediate as nextTurn } from 'node:timers/promises';
import { AnnalError, type ErrorDescription, illegalArgument, isAnnalError, isPassing } from '#errors';
import { type DocumentEvent, encodeEvent, type IndexDefinition, type Micros } from '#events';
import type { JsonObject } from '#json';
import { Mapping } from '#mapping';
import type { Write, WriteCommand, WriteResult } from '../commands';
import { commandKey, INBOX_PRODUCER } from '../state/command-memory';
import { versionsFor } from '../read/documents';
import type { Contents } from '../state/contents';
import { type Head, headOfEvent } from '../state/head';
import { checkWritable } from './blocks';
import { type Change, conflict, decide, type Facts } from './decide';
import type { Draft } from './draft';
import type { EarlierAttempt } from './earlier-attempt';
import type { Precheck } from './precheck';
import { unchanged, written } from './results';

export interface DecidingContext {
  draft: Draft;
  contents: Contents;
  now: Micros;
  maxEventBytes: number;
  /** Has new fields added to the index's mapping, and gives a definition that has them. */
  addMappings(mappings: JsonObject): Promise<IndexDefinition>;
}

export interface DecidedCommand {
  results: WriteResult[];
  /** For each result, how many of the draft's records must be in the log for it to be true. */
  needs: number[];
}

/** A field that another shard maps differently at the same moment can take a second round. More is a fault. */
const MAX_MAPPING_ROUNDS = 4;
/** Writes that are decided, in a millisecond or two, before searches and other requests get a turn. */
export const WRITES_PER_TURN = 128;
const SPACE = 0x20;
const LONE_SURROGATE = /\p{Surrogate}/u;

/** Turns one command's writes into events of a draft. A write that is refused fails alone and leaves no trace. */
export class CommandDecider {
  private readonly key: string;

  constructor(
    private readonly command: WriteCommand,
    private readonly earlier: EarlierAttempt | undefined,
    private readonly context: DecidingContext,
    private readonly precheck?: Precheck,
  ) {
    this.key = commandKey(command.id);
  }

  async run(): Promise<DecidedCommand> {
    const results: WriteResult[] = [];
    const needs: number[] = [];
    let halt: { error: ErrorDescription } | undefined;
    for (const write of this.command.writes) {
      try {
        const result = halt ?? this.decideWrite(write, results.length);
        results.push(result instanceof Promise ? await result : result);
      } catch (error) {
        if (isAnnalError(error, 'corrupt_index_exception')) throw error;
        const failure = { error: AnnalError.describe(error) };
        // The inbox will send this write again, and those behind it must not overtake it.
        if (this.command.id.producer === INBOX_PRODUCER && isPassing(failure.error)) halt = failure;
        results.push(failure);
      }
      if (needs.push(this.context.draft.entries.length) % WRITES_PER_TURN === 0) await nextTurn();
    }
    return { results, needs };
  }

  /** Most writes need nothing that is not at hand, and are decided without waiting. */
  private decideWrite(write: Write, place: number): WriteResult | Promise<WriteResult> {
    const { item = place } = write;
    const { draft } = this.context;
    if (LONE_SURROGATE.test(write.id)) throw illegalArgument('an id must be valid Unicode');
    if (this.earlier && item <= this.earlier.lastItem) return this.recall(write, item, this.earlier);
    checkWritable(draft.definition!);
    if ('source' in write) this.checkSizeUnparsed(write);
    const head = draft.heads.get(write.id);
    if (write.action === 'update' || write.action === 'revert') {
      return this.gatherFacts(write, head).then((facts) => this.carryOut(write, item, facts));
    }
    return this.carryOut(write, item, { head, source: this.precheck?.sourceAt(place, draft.definition!) });
  }

  private carryOut(write: Write, item: number, facts: Facts, round = 1): WriteResult | Promise<WriteResult> {
    const { draft, now } = this.context;
    const change = decide(write, facts);
    if (!change) return unchanged(write, facts.current!);
    const event = this.eventOf(write, item, change);
    const line = encodeEvent(event);
    this.checkSize(write, line);
    const newFields =
      change.source?.value && Mapping.of(draft.definition!).parse(change.source.value).dynamicMappings;
    if (!newFields) {
      draft.addEvent(event, line);
      return written(write, event, facts.head);
    }
    if (round > MAX_MAPPING_ROUNDS)
      throw new Error(`the mapping did not take the new fields of [${write.id}]`);
    return this.context.addMappings(newFields).then((definition) => {
      draft.define(definition, now);
      checkWritable(draft.definition!);
      return this.carryOut(write, item, facts, round + 1);
    });
  }

  /** A write that had no effect the first time must have none now that later ones of its command have landed. */
  private async recall(write: Write, item: number, earlier: EarlierAttempt): Promise<WriteResult> {
    const result = await earlier.resultOf(write, item);
    if (result) return result;
    const facts = await this.gatherFacts(write, await earlier.headAt(write.id, item));
    const change = decide(write, facts);
    if (!change) return unchanged(write, facts.current!);
    this.checkSize(write, encodeEvent(this.eventOf(write, item, change)));
    if (change.source?.value) Mapping.of(this.context.draft.definition!).parse(change.source.value);
    throw conflict(write, 'the write was not applied, and the document has changed since it was first tried');
  }

  private eventOf(write: Write, item: number, change: Change): DocumentEvent {
    const { draft, now } = this.context;
    return {
      seq_no: draft.nextSeqNo,
      epoch: draft.epoch,
      recorded_at: draft.stamp(now),
      op: change.op,
      id: write.id,
      version: change.version,
      routing: change.routing,
      actor: write.actor ?? this.command.actor,
      reason: write.reason ?? this.command.reason,
      mapping_version: draft.definition!.version,
      command: `${this.key}.${item}`,
      source: change.source?.text,
    };
  }

  private checkSize({ id }: Write, line: string): void {
    const { maxEventBytes } = this.context;
    // A UTF-16 unit is at most three bytes, so most lines need no counting.
    if (line.length * 3 < maxEventBytes || Buffer.byteLength(line) < maxEventBytes) return;
    throw tooLarge(id, Buffer.byteLength(line), maxEventBytes);
  }

  /** Parsing a document of many times the limit would hold up the node for seconds. Whitespace may yet be dropped. */
  private checkSizeUnparsed({ id, source }: { id: string; source: string }): void {
    const { maxEventBytes } = this.context;
    if (source.length < maxEventBytes) return;
    let kept = 0;
    for (let at = 0; at < source.length; at++) if (source.charCodeAt(at) > SPACE) kept++;
    if (kept >= maxEventBytes) throw tooLarge(id, kept, maxEventBytes);
  }

  private async gatherFacts(write: Write, head: Head | undefined): Promise<Facts> {
    const current = head && (await this.eventAt(head));
    return { head, current, target: write.action === 'revert' ? await this.revertTarget(write) : undefined };
  }

  private async revertTarget({ id, to }: Write & { action: 'revert' }): Promise<DocumentEvent | undefined> {
    const { draft, contents, now } = this.context;
    if ('asOf' in to) draft.markTime(to.asOf, now);
    const versions = [
      ...(await versionsFor(contents, { id, ...to })),
      ...draft.eventsOf(id).map(headOfEvent),
    ];
    const target = versions.findLast((head) =>
      'asOf' in to ? head.recordedAt <= to.asOf : head.version === to.version,
    );
    return target && this.eventAt(target);
  }

  private async eventAt(head: Head): Promise<DocumentEvent> {
    return this.context.draft.event(head.seqNo) ?? this.context.contents.event(head);
  }
}

function tooLarge(id: string, bytes: number, limit: number): AnnalError {
  return new AnnalError(
    'document_too_large_exception',
    `[${id}]: the document takes at least ${bytes} bytes in the log, and the limit is ${limit}, ` +
      'which follows from the max_payload of the NATS server',
  );
}
