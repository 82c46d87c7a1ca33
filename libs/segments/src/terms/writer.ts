import { BuiltIn } from '../built-in-fields';
import { ByteWriter } from '../bytes/byte-writer';
import { IntList } from '../bytes/growing-list';
import { encodePositions, encodeRows } from '../postings/codec';
import type { PostingsList } from '../postings/postings-list';
import type { PageWriter } from '../storage/page-writer';
import { type StoredTerms, TERMS_PER_BLOCK } from './layout';
import { buildFilter } from './term-filter';
import { hashOfTerm } from './term-hash';
import type { TermKey } from './term-key';

/** Writes one field's postings as they come and then its dictionary. Nothing else may write to `out` meanwhile. */
export class TermsWriter {
  size = 0;
  private readonly blocks = new ByteWriter();
  private readonly index = new ByteWriter();
  private readonly hashes?: IntList;
  private previous: TermKey = '';

  /** `norms` is given for text storage. */
  constructor(
    private readonly out: PageWriter,
    field: string,
    private readonly norms?: Uint8Array,
  ) {
    this.hashes = field === BuiltIn.id ? new IntList() : undefined;
  }

  /** Terms come in ascending order, each with at least one row. */
  add(key: TermKey, postings: PostingsList): void {
    const { blocks, out, norms } = this;
    if (this.size++ % TERMS_PER_BLOCK === 0) this.startBlock(key);
    this.hashes?.push(hashOfTerm(key));
    let shared = 0;
    while (shared < this.previous.length && this.previous.charCodeAt(shared) === key.charCodeAt(shared))
      shared++;
    this.previous = key;
    blocks.varint(shared);
    blocks.varint(key.length - shared);
    blocks.latin1(key, shared);
    blocks.varint(postings.rows.length);
    if (!norms && postings.rows.length === 1) return blocks.varint(postings.rows.values[0]);

    const rowsAt = out.offset;
    encodeRows(out.pending, postings, norms);
    const positionsAt = out.offset;
    blocks.varint(positionsAt - rowsAt);
    if (norms) {
      encodePositions(out.pending, postings);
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
      filter: this.hashes && this.out.append(buildFilter(this.hashes.view())),
    };
  }

  private startBlock(key: TermKey): void {
    this.index.varint(this.blocks.length);
    this.index.varint(key.length);
    this.index.latin1(key);
    this.blocks.varint(this.out.offset);
    this.previous = '';
  }
}
