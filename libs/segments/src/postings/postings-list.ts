import { IntList } from '../bytes/growing-list';

/** One term's postings while they are written or merged. It is reused from term to term. */
export class PostingsList {
  readonly rows = new IntList();
  /** These two stay empty for keyword storage. */
  readonly frequencies = new IntList();
  readonly positions = new IntList();

  clear(): void {
    this.rows.length = 0;
    this.frequencies.length = 0;
    this.positions.length = 0;
  }
}
