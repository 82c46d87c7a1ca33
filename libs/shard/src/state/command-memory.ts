import type { DocumentEvent, Micros } from '#events';
import type { CommandId } from '../commands';

/** A command that caused events, which all lie between two `seq_no`s. */
export interface CommandTrace extends CommandId {
  first: number;
  last: number;
  time: Micros;
}

export interface CommandMemoryState {
  recent: CommandTrace[];
  /** Each producer's high-water mark among the commands that are no longer recent. */
  marks: CommandTrace[];
}

/** Retries come within seconds. These bound the commit file, and the heap of a node with many shards. */
const MAX_RECENT_COMMANDS = 4096;
const MAX_RECENT_AGE: Micros = 10 * 60 * 1_000_000;
/** A gateway is a new producer each time it starts, so the oldest marks go. */
const MAX_MARKS = 256;
/** The producer whose commands come again after any length of time. Its mark is kept for ever. */
export const INBOX_PRODUCER = 'inbox';

export function commandKey({ producer, sequence }: CommandId): string {
  return `${producer}.${sequence}`;
}

/** The same memory with no recent commands: each producer's last stands as its mark. */
export function marksOf({ recent, marks }: CommandMemoryState): CommandMemoryState {
  const highest = new Map<string, CommandTrace>();
  for (const trace of [...marks, ...recent]) {
    if (trace.sequence > (highest.get(trace.producer)?.sequence ?? -1)) highest.set(trace.producer, trace);
  }
  return { recent: [], marks: [...highest.values()] };
}

/** Which commands have had their effect. It is derived from the events, so every copy of a shard has it. */
export class CommandMemory {
  private readonly recent: Map<string, CommandTrace>;
  private readonly marks: Map<string, CommandTrace>;
  private newest?: { prefix: string; trace: CommandTrace };
  private lastOfInbox: number;

  constructor({ recent, marks }: CommandMemoryState) {
    this.recent = new Map(recent.map((trace) => [commandKey(trace), { ...trace }]));
    this.marks = new Map(marks.map((trace) => [trace.producer, trace]));
    const ofInbox = [...recent, ...marks].filter(({ producer }) => producer === INBOX_PRODUCER);
    this.lastOfInbox = Math.max(-1, ...ofInbox.map(({ sequence }) => sequence));
  }

  record({ command, seq_no, recorded_at }: DocumentEvent): void {
    if (!this.newest || !command.startsWith(this.newest.prefix)) {
      const [producer, sequence] = command.split('.');
      const id = { producer, sequence: Number(sequence) };
      const trace = this.find(id) ?? { ...id, first: seq_no, last: seq_no, time: recorded_at };
      this.newest = { prefix: `${commandKey(id)}.`, trace: { ...trace } };
      if (producer === INBOX_PRODUCER) this.lastOfInbox = Math.max(this.lastOfInbox, id.sequence);
      this.forgetOld(recorded_at);
      this.recent.set(commandKey(id), this.newest.trace);
    }
    this.newest.trace.last = seq_no;
  }

  find(id: CommandId): CommandTrace | undefined {
    const mark = this.marks.get(id.producer);
    return this.recent.get(commandKey(id)) ?? (mark?.sequence === id.sequence ? mark : undefined);
  }

  /** Whether a command that `find` does not know may still have had an effect. */
  mayHaveForgotten({ producer, sequence }: CommandId): boolean {
    return sequence < (this.marks.get(producer)?.sequence ?? -1);
  }

  /** The inbox finishes a command before it sends the next, so an earlier one is from a controller that fell behind. */
  isOvertaken({ producer, sequence }: CommandId): boolean {
    return producer === INBOX_PRODUCER && sequence < this.lastOfInbox;
  }

  state(): CommandMemoryState {
    return {
      recent: [...this.recent.values()].map((trace) => ({ ...trace })),
      marks: [...this.marks.values()],
    };
  }

  private forgetOld(now: Micros): void {
    for (const [key, trace] of this.recent) {
      if (this.recent.size < MAX_RECENT_COMMANDS && trace.time > now - MAX_RECENT_AGE) break;
      this.recent.delete(key);
      if (this.mayHaveForgotten(trace)) continue;
      this.marks.delete(trace.producer);
      this.marks.set(trace.producer, trace);
    }
    for (const producer of this.marks.keys()) {
      if (this.marks.size <= MAX_MARKS) break;
      if (producer !== INBOX_PRODUCER) this.marks.delete(producer);
    }
  }
}
