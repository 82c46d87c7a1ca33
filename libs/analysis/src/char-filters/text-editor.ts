import { checkCharacterCount } from '../limits';
import type { FilteredText } from '../parts';

/** Replaces stretches of a text from left to right, and keeps track of offsets as Lucene's filters do. */
export class TextEditor {
  private output = '';
  private consumed = 0;
  /** From each of these output offsets on, the original offset is greater by the matching shift. */
  private readonly offsets = [0];
  private readonly shifts = [0];

  constructor(private readonly input: string) {}

  replace(start: number, end: number, replacement: string): void {
    this.output += this.input.slice(this.consumed, start) + replacement;
    checkCharacterCount(this.output.length);
    this.consumed = end;
    const growth = replacement.length - (end - start);
    if (growth < 0) this.record(this.output.length, end);
    // What a replacement adds all points at the last character that it replaced.
    for (let added = growth; added > 0; added--) this.record(this.output.length - added, end - 1);
  }

  finish(): FilteredText {
    return {
      text: this.output + this.input.slice(this.consumed),
      originalOffset: (offset) => Math.max(0, offset + this.shiftAt(offset)),
    };
  }

  private record(offset: number, originalOffset: number): void {
    this.offsets.push(offset);
    this.shifts.push(originalOffset - offset);
  }

  private shiftAt(offset: number): number {
    let low = 0;
    let high = this.offsets.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (this.offsets[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return this.shifts[low];
  }
}
