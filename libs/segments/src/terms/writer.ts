import { BuiltIn } from '../built-in-fields';
import { ByteWriter } from '../bytes/byte-writer';
import { IntList } from '../bytes/growing-list';
import { encodeRows } from '../postings/codec';
import type { PostingsList } from '../postings/postings-list';
import type { PageWriter } from '../storage/page-writer';
import { type StoredTerms, TERMS_PER_BLOCK } from './layout';
import { buildFilter } from './term-filter';
import { hashOfBytes } from './term-hash';
import type { TermTable } from './term-table';

/** Writes one field's postings as they come and then its dictionary. Nothing else may write to `out` meanwhile. */
export class TermsWriter {
  size = 0;
  private readonly blocks = new ByteWriter();
  private readonly index = new ByteWriter();
  private readonly hashes?: IntList;
  private readonly previous = new ByteWriter();

  /** `norms` is given for text storage. */
  constructor(
    private readonly out: PageWriter,
    field: string,
    private readonly norms?: Uint8Array,
  ) {
    this.hashes = field === BuiltIn.id ? new IntList() : undefined;
  }

  /** As `add`, for the term with this number in a table. */
  addFrom({ spellings, offsets }: TermTable, term: number, postings: PostingsList): void {
    this.add(spellings.bytes, offsets.values[term], offsets.values[term + 1], postings);
  }

  /** The term is a range of `bytes`. Terms come in ascending order, each with at least one row. */
  add(bytes: Uint8Array, start: number, end: number, postings: PostingsList): void {
    const { blocks, out, norms, previous } = this;
    if (this.size++ % TERMS_PER_BLOCK === 0) this.startBlock(bytes, start, end);
    this.hashes?.push(hashOfBytes(bytes, start, end));
    let shared = 0;
    while (shared < previous.length && previous.bytes[shared] === bytes[start + shared]) shared++;
    previous.length = shared;
    previous.appendRange(bytes, start + shared, end);
    blocks.varint(shared);
    blocks.varint(end - start - shared);
    blocks.appendRange(bytes, start + shared, end);
    blocks.varint(postings.rows.length);
    if (!norms && postings.rows.length === 1) return blocks.varint(postings.rows.values[0]);

    const rowsAt = out.offset;
    encodeRows(out.pending, postings, norms);
    const positionsAt = out.offset;
    blocks.varint(positionsAt - rowsAt);
    if (norms) {
      out.pending.appendRange(postings.positions.bytes, 0, postings.positions.length);
      blocks.varint(out.offset - positionsAt);
    }
    out.drain();
  }

  finish(): StoredTerms {
    return {
      size: this.size,
      text: this.norms !== undefined,
      blocks: this.out.append(this.blocks.view()),
      index: this.out.append(this.index.view()),
      bloom: this.hashes && this.out.append(buildFilter(this.hashes.view())),
    };
  }

  private startBlock(bytes: Uint8Array, start: number, end: number): void {
    this.index.varint(this.blocks.length);
    this.index.varint(end - start);
    this.index.appendRange(bytes, start, end);
    this.blocks.varint(this.out.offset);
    this.previous.length = 0;
  }
}
