import { seqNoOf } from '#events';
import type { LeafFile, Segment } from '#segments';
import { Mismatch } from './findings';
import { eventLinesOf } from './inspection';
import { leafLinesOf } from './leaf-lines';

interface Cursor {
  file: string;
  line: Buffer;
  rest: AsyncGenerator<{ line: Buffer }, undefined>;
}

/** The events of all the segments in order of `seq_no`, each exactly once. It holds one window of each segment. */
export class StoredEvents {
  /** By the `seq_no` that each is at. */
  private readonly cursors = new Map<number, Cursor>();

  static async open(
    segments: readonly Segment[],
    leaves: readonly LeafFile[],
    end: number,
  ): Promise<StoredEvents> {
    const events = new StoredEvents();
    for (const segment of segments) await events.advance(segment.source.name, eventLinesOf(segment));
    for (const file of leaves) await events.advance(file.pages.source.name, leafLinesOf(file, end));
    return events;
  }

  has(seqNo: number): boolean {
    return this.cursors.has(seqNo);
  }

  async take(seqNo: number): Promise<{ line: Buffer; file: string }> {
    const cursor = this.cursors.get(seqNo);
    if (!cursor) throw new Mismatch({ seq_no: seqNo, reason: `no segment has event ${seqNo} in its place` });
    this.cursors.delete(seqNo);
    await this.advance(cursor.file, cursor.rest);
    return cursor;
  }

  checkAllTaken(): void {
    for (const [seqNo, { file }] of this.cursors) throw surplus(seqNo, file);
  }

  private async advance(file: string, rest: Cursor['rest']): Promise<void> {
    const { value } = await rest.next();
    if (!value) return;
    const seqNo = seqNoOf(value.line);
    if (this.cursors.has(seqNo)) throw surplus(seqNo, file);
    this.cursors.set(seqNo, { file, line: value.line, rest });
  }
}

function surplus(seqNo: number, file: string): Mismatch {
  return new Mismatch({ seq_no: seqNo, file, reason: `[${file}] has an event ${seqNo} too many` });
}
