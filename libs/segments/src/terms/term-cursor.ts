import { ByteReader } from '../bytes/byte-reader';
import type { ByteWriter } from '../bytes/byte-writer';
import { TERMS_PER_BLOCK } from './layout';
import type { TermKey } from './term-key';

/** Walks the terms in one or more whole blocks. */
export class TermCursor {
  /** Set by `next`, and not by `seek`. */
  key: TermKey = '';
  rowCount = 0;
  /** The row of a keyword that has only one, else -1. */
  onlyRow = -1;
  postingsOffset = 0;
  rowsLength = 0;
  positionsLength = 0;

  private readonly input: ByteReader;

  /** `ordinal` is one less than the first term's. */
  constructor(
    blocks: Buffer,
    private readonly text: boolean,
    public ordinal = -1,
  ) {
    this.input = new ByteReader(blocks);
  }

  next(): boolean {
    if (!this.advance()) return false;
    const shared = this.input.varint();
    this.key = this.key.slice(0, shared) + this.input.latin1(this.input.varint());
    this.readPostingsEntry();
    return true;
  }

  /** As `next`, but it changes `spelling` from the bytes of the term before to this one's, and makes no string. */
  nextInto(spelling: ByteWriter): boolean {
    if (!this.advance()) return false;
    const { input } = this;
    spelling.length = input.varint();
    const length = input.varint();
    spelling.appendRange(input.bytes, input.at, (input.at += length));
    this.readPostingsEntry();
    return true;
  }

  /** Moves to a later term of the block without spelling out those on the way. */
  skipTo(ordinal: number): void {
    while (this.ordinal < ordinal && this.advance()) {
      this.input.varint();
      const length = this.input.varint();
      this.input.at += length;
      this.readPostingsEntry();
    }
  }

  /**
   * In a single block, moves to the first term that is not below `target`, or one past the last, and says
   * whether it is equal. It makes no strings, since every write looks up its id this way.
   */
  seek(target: TermKey): boolean {
    const { input } = this;
    const { bytes } = input;
    // The term before is below the target, and agrees with it on this many bytes.
    let matched = 0;
    while (this.advance()) {
      const shared = input.varint();
      const length = input.varint();
      let at = input.at;
      const end = (input.at += length);
      this.readPostingsEntry();
      if (shared > matched) continue;
      if (shared < matched) return false;
      while (at < end && matched < target.length && bytes[at] === target.charCodeAt(matched)) {
        at++;
        matched++;
      }
      if (matched === target.length) return at === end;
      if (at < end && bytes[at] > target.charCodeAt(matched)) return false;
    }
    this.ordinal++;
    return false;
  }

  private advance(): boolean {
    if (this.input.at >= this.input.bytes.length) return false;
    if (++this.ordinal % TERMS_PER_BLOCK === 0) this.postingsOffset = this.input.varint();
    else this.postingsOffset += this.rowsLength + this.positionsLength;
    return true;
  }

  private readPostingsEntry(): void {
    this.rowCount = this.input.varint();
    const inline = !this.text && this.rowCount === 1;
    this.onlyRow = inline ? this.input.varint() : -1;
    this.rowsLength = inline ? 0 : this.input.varint();
    this.positionsLength = this.text ? this.input.varint() : 0;
  }
}
