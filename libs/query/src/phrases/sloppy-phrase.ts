import type { SlotPositions } from './slot-positions';

/** Walks one slot's positions in one row. */
class SlotCursor {
  /** Where the phrase would start if this slot stood exactly right. */
  start = 0;
  /** The other slots that share a term with this one, and so must not take the same token. */
  rivals: SlotCursor[] = [];
  private next = 0;
  private end = 0;

  constructor(
    private readonly slot: SlotPositions,
    readonly order: number,
  ) {}

  reset(candidate: number): void {
    this.next = this.slot.starts[candidate];
    this.end = this.slot.ends[candidate];
  }

  advance(): boolean {
    if (this.next === this.end) return false;
    this.start = this.slot.positions[this.next++] - this.slot.offset;
    return true;
  }

  precedes(other: SlotCursor): boolean {
    return this.start < other.start || (this.start === other.start && this.order < other.order);
  }

  collision(): SlotCursor | undefined {
    for (const rival of this.rivals) {
      if (rival.start + rival.slot.offset === this.start + this.slot.offset) return rival;
    }
    return undefined;
  }
}

/**
 * Finds near matches of a phrase as Lucene does, for the same scores: it keeps moving the leftmost slot on, and
 * each window that cannot shrink further and is within the slop counts `1 / (1 + its width)`.
 */
export class SloppyPhrase {
  private readonly cursors: SlotCursor[];
  /** The rightmost start among the cursors. */
  private end = 0;

  /** There are at least two slots, in the order of their offsets. `terms` has the terms of each. */
  constructor(
    slots: SlotPositions[],
    terms: string[][],
    private readonly slop: number,
  ) {
    this.cursors = slots.map((slot, order) => new SlotCursor(slot, order));
    for (const cursor of this.cursors) {
      const own = new Set(terms[cursor.order]);
      cursor.rivals = this.cursors.filter(
        (other) => other !== cursor && terms[other.order].some((term) => own.has(term)),
      );
    }
  }

  frequency(candidate: number): number {
    if (!this.placeCursors(candidate)) return 0;
    let frequency = 0;
    for (let more = true; more;) {
      const cursor = this.leftmost();
      const next = this.leftmost(cursor).start;
      let width = this.end - cursor.start;
      for (;;) {
        if (!this.advance(cursor)) more = false;
        else if (!this.separate(cursor)) more = false;
        if (!more || cursor.start > next) break;
        width = Math.min(width, this.end - cursor.start);
      }
      if (width <= this.slop) frequency = Math.fround(frequency + Math.fround(1 / (1 + width)));
    }
    return frequency;
  }

  private placeCursors(candidate: number): boolean {
    this.end = -Infinity;
    for (const cursor of this.cursors) {
      cursor.reset(candidate);
      this.advance(cursor);
    }
    for (const cursor of this.cursors) {
      while (cursor.collision()) if (!this.separate(cursor)) return false;
    }
    return true;
  }

  private advance(cursor: SlotCursor): boolean {
    if (!cursor.advance()) return false;
    if (cursor.start > this.end) this.end = cursor.start;
    return true;
  }

  /** Moves slots on until the one that moved shares its token with none. Gives false if one runs out. */
  private separate(moved: SlotCursor): boolean {
    for (let cursor = moved, rival = cursor.collision(); rival; rival = cursor.collision()) {
      if (rival.precedes(cursor)) cursor = rival;
      if (!this.advance(cursor)) return false;
    }
    return true;
  }

  private leftmost(except?: SlotCursor): SlotCursor {
    let best = this.cursors[this.cursors[0] === except ? 1 : 0];
    for (const cursor of this.cursors) if (cursor !== except && cursor.precedes(best)) best = cursor;
    return best;
  }
}
