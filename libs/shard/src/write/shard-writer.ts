import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Deferred, deferred, Mailbox } from '#actors';
import { AnnalError, isAnnalError } from '#errors';
import type { Clock, IndexDefinition, LogStream, Micros } from '#events';
import type { WriteCommand, WriteResult } from '../commands';
import { notAvailable } from '../not-available';
import { commandKey, INBOX_PRODUCER } from '../state/command-memory';
import type { Contents } from '../state/contents';
import type { Head } from '../state/head';
import type { ShardState } from '../state/shard-state';
import type { Upkeep } from '../state/upkeep';
import {
  CommandDecider,
  type DecidedCommand,
  type DecidingContext,
  WRITES_PER_TURN,
} from './command-decider';
import { Draft } from './draft';
import { EarlierAttempt } from './earlier-attempt';
import { compressesLog } from './log-settings';
import { Precheck } from './precheck';

export interface WriterParts {
  state: ShardState;
  upkeep: Upkeep;
  stream: LogStream;
  clock: Clock;
  addMappings: DecidingContext['addMappings'];
  /** Is told when the writer cannot go on, because it was fenced or no longer knows what the log holds. */
  onFailure(error: unknown): void;
}

type WriteMessage = { command: WriteCommand; reply: Deferred<WriteResult[]>; precheck?: Precheck };
type ControlMessage = { add(draft: Draft, now: Micros): void; reply: Deferred<void> };
type Message = WriteMessage | ControlMessage;

/** Characters of sources that may wait. Beyond it, writes get a 429. */
const MAILBOX_CAPACITY = 64 * 1024 * 1024;
/** Characters of sources in one group commit. A larger group would only keep its first commands waiting. */
const MAX_GROUP_WEIGHT = 4 * 1024 * 1024;
/** What a write weighs beside its source. */
const WRITE_WEIGHT = 200;
/** Ids that are looked up, in a few milliseconds, before other requests get a turn. Each lot opens every segment. */
const LOOKUPS_PER_TURN = 500;

/** The shard's actor. It takes all the commands that are waiting, decides them, appends once, and then answers. */
export class ShardWriter {
  /** Settles when the append that is in flight, if any, has been applied. */
  appending: Promise<unknown> = Promise.resolve();
  private readonly mailbox = new Mailbox<Message>(MAILBOX_CAPACITY);
  private readonly running: Promise<void>;
  private stopped = false;
  private isAppending = false;
  private isPrechecking = false;

  constructor(private readonly parts: WriterParts) {
    this.running = this.run();
  }

  /** Fences every earlier writer. It must be the first message. */
  startEpoch(definition: IndexDefinition): Promise<void> {
    return this.control((draft, now) => {
      draft.startEpoch(now);
      draft.define(definition, now);
    });
  }

  define(definition: IndexDefinition): Promise<void> {
    return this.control((draft, now) => draft.define(definition, now));
  }

  markTime(time: Micros): Promise<void> {
    return this.control((draft, now) => draft.markTime(time, now));
  }

  write(command: WriteCommand): Promise<WriteResult[]> {
    const reply = deferred<WriteResult[]>();
    this.post({ command, reply, precheck: undefined }, weightOf(command));
    if (command.writes.length > WRITES_PER_TURN) void this.precheckWhileAppending();
    return reply.promise;
  }

  /** Finishes the group that it is working on, and turns the rest away. */
  stop(): Promise<void> {
    this.stopped = true;
    for (const { reply } of this.mailbox.close()) reply.reject(notAvailable());
    return this.running;
  }

  private control(add: ControlMessage['add']): Promise<void> {
    const reply = deferred();
    this.post({ add, reply }, 0);
    return reply.promise;
  }

  private post(message: Message, weight: number): void {
    if (this.mailbox.offer(message, weight)) return;
    const full = `the shard's queue of writes is at its limit of ${MAILBOX_CAPACITY} bytes; send again after a pause`;
    message.reply.reject(
      this.stopped ? notAvailable() : new AnnalError('rejected_execution_exception', full),
    );
  }

  private async run(): Promise<void> {
    let group: Message[] = [];
    while (group.length > 0 || (group = await this.mailbox.take(MAX_GROUP_WEIGHT)).length > 0) {
      try {
        group = await this.commit(group);
      } catch (error) {
        this.parts.onFailure(error);
        for (const { reply } of group) reply.reject(notAvailable(error));
        return void this.stop();
      }
    }
  }

  /** Gives the messages that must wait for the next group: those whose command is already in this one. */
  private async commit(group: Message[]): Promise<Message[]> {
    const { state, clock } = this.parts;
    const controls = group.filter((message) => 'add' in message);
    const { writes, repeats } = distinctCommands(group.filter((message) => 'command' in message));
    const admitted = await this.admit(writes);
    const weight = admitted.reduce((total, { command }) => total + weightOf(command), WRITE_WEIGHT);
    const draft = new Draft(state.progress, state.definition, weight);
    for (const control of controls) control.add(draft, clock.now());
    const controlRecords = draft.entries.length;
    const decided = await this.decide(admitted, draft);

    const appending = this.append(draft);
    this.appending = appending.catch(() => {});
    this.isAppending = true;
    void this.precheckWhileAppending();
    const { landed, refusal } = await appending.finally(() => (this.isAppending = false));
    for (const { reply } of controls) {
      if (landed >= controlRecords) reply.resolve();
      else reply.reject(refusal);
    }
    for (const [{ reply }, { results, needs }] of decided) {
      const refused = refusal && { error: AnnalError.describe(refusal) };
      reply.resolve(refused ? results.map((result, i) => (needs[i] <= landed ? result : refused)) : results);
    }
    return repeats;
  }

  /** Uses the time in which the thread would only wait for the log. */
  private async precheckWhileAppending(): Promise<void> {
    if (this.isPrechecking) return;
    this.isPrechecking = true;
    for (let message; this.isAppending && (message = this.mailbox.find(awaitsPrecheck));) {
      message.precheck ??= new Precheck(message.command, this.parts.state.definition!);
      await message.precheck.advance();
    }
    this.isPrechecking = false;
  }

  private async admit(writes: WriteMessage[]): Promise<WriteMessage[]> {
    try {
      if (writes.length > 0) await this.parts.upkeep.makeRoom();
      return writes;
    } catch (error) {
      for (const { reply } of writes) reply.reject(error);
      return [];
    }
  }

  private decide(writes: WriteMessage[], draft: Draft): Promise<Map<WriteMessage, DecidedCommand>> {
    const { state, stream, clock, addMappings } = this.parts;
    return state.read(async (contents) => {
      const ids: string[] = [];
      for (const { command } of writes) for (const { id } of command.writes) ids.push(id);
      draft.heads = await headsInTurns(contents, ids);
      const decided = new Map<WriteMessage, DecidedCommand>();
      for (const message of writes) {
        const { command, reply } = message;
        try {
          const earlier = await EarlierAttempt.of(command, state.commands, contents);
          const context = {
            draft,
            contents,
            now: clock.now(),
            maxEventBytes: stream.maxBatchBytes,
            addMappings,
          };
          decided.set(message, await new CommandDecider(command, earlier, context, message.precheck).run());
        } catch (error) {
          if (!isAnnalError(error, 'unavailable_shards_exception')) throw error;
          reply.reject(error);
        }
      }
      return decided;
    });
  }

  /** Says how many records are in the log, and why the rest are not. */
  private async append(draft: Draft): Promise<{ landed: number; refusal?: AnnalError }> {
    const { state, stream, upkeep } = this.parts;
    const compress = compressesLog(draft.definition);
    let landed = 0;
    for (const { payload, entries } of draft.batches(stream.maxBatchBytes)) {
      try {
        const indexing = state.indexAhead(payload, entries);
        const sequence = await stream.append(payload, state.progress.position, { compress });
        state.apply({ sequence, payload }, entries, await indexing);
      } catch (error) {
        if (isAnnalError(error, 'log_rejected_exception')) return { landed, refusal: error };
        throw error;
      }
      landed += entries.length;
      upkeep.afterApply();
    }
    return { landed };
  }
}

async function headsInTurns(contents: Contents, ids: string[]): Promise<Map<string, Head>> {
  if (ids.length <= WRITES_PER_TURN) return contents.heads(ids);
  const heads = new Map<string, Head>();
  for (let from = 0; from < ids.length; from += LOOKUPS_PER_TURN) {
    await nextTurn();
    await contents.heads(ids.slice(from, from + LOOKUPS_PER_TURN), heads);
  }
  await nextTurn();
  return heads;
}

function awaitsPrecheck(message: Message): message is WriteMessage {
  return 'command' in message && message.command.writes.length > WRITES_PER_TURN && !message.precheck?.isDone;
}

function distinctCommands(messages: WriteMessage[]): { writes: WriteMessage[]; repeats: WriteMessage[] } {
  const firsts = new Map<string, WriteMessage>();
  const repeats: WriteMessage[] = [];
  for (const message of messages) {
    const { id } = message.command;
    // Whether a command of the inbox is overtaken shows only once the one before it has been applied.
    const key = id.producer === INBOX_PRODUCER ? id.producer : commandKey(id);
    if (firsts.has(key)) repeats.push(message);
    else firsts.set(key, message);
  }
  return { writes: [...firsts.values()], repeats };
}

function weightOf({ writes }: WriteCommand): number {
  let weight = 0;
  for (const write of writes) {
    weight += WRITE_WEIGHT;
    if (write.action === 'update') weight += (write.doc?.length ?? 0) + (write.upsert?.length ?? 0);
    else if ('source' in write) weight += write.source.length;
  }
  return weight;
}
