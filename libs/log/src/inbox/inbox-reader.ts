import type { InboxMessage, InboxReader } from '#events';
import type { StoredMessage, StreamCursor } from '../stream-cursor';

function inboxMessageOf({ sequence, subject, time, headers, garbled, data }: StoredMessage): InboxMessage {
  return { sequence, subject, time, headers: garbled ? undefined : (headers ?? []), body: data };
}

/** Reads the inbox in order through one cursor after another. It keeps its own place, and acknowledges nothing. */
export class CursorReader implements InboxReader {
  isBehind = false;
  private cursor?: StreamCursor;
  private reading?: Promise<InboxMessage[]>;
  private closed = false;

  constructor(
    private readonly openCursor: (from: number) => Promise<StreamCursor>,
    private position: number,
  ) {}

  async take(waitMs: number): Promise<InboxMessage[]> {
    let timer: NodeJS.Timeout | undefined;
    const timeUp = new Promise<undefined>(
      (resolve) => (timer = setTimeout(() => resolve(undefined), waitMs)),
    );
    try {
      const messages = await Promise.race([(this.reading ??= this.readRun()), timeUp]);
      if (messages) this.reading = undefined;
      return messages ?? [];
    } finally {
      clearTimeout(timer);
    }
  }

  close(): void {
    this.closed = true;
    this.cursor?.end();
  }

  /** Gives none where a pull expired, so that the callers' waits do not pile up on one promise. */
  private async readRun(): Promise<InboxMessage[]> {
    const isNew = this.cursor === undefined;
    const cursor = (this.cursor ??= await this.openCursor(this.position + 1));
    if (this.closed) cursor.end();
    const run = await cursor.nextRun();
    // A gap on the way may be a delivery that was lost. One at the start of a new cursor is in the stream.
    const first = isNew ? run.at(0)?.sequence : this.position + 1;
    const gap = run.findIndex(({ sequence }, place) => sequence !== first! + place);
    const messages = gap < 0 ? run : run.slice(0, gap);
    if (gap >= 0 || (run.length === 0 && cursor.hasEnded)) {
      cursor.end();
      this.cursor = undefined;
    }
    this.isBehind = messages.at(-1)?.more ?? false;
    this.position = messages.at(-1)?.sequence ?? this.position;
    return messages.map(inboxMessageOf);
  }
}
