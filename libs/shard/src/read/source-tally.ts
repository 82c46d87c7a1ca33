import { getHeapStatistics } from 'node:v8';
import { AnnalError } from '#errors';
import { formatByteSize } from '#notation';

/** Characters of sources in one answer. It is copied on its way out, and must fit the longest string that V8 makes. */
const MAX_ANSWER_SOURCES = Math.min(256 * 1024 * 1024, Math.floor(getHeapStatistics().heap_size_limit / 12));

/** Counts the sources that are gathered for one answer, since a few thousand large ones would exhaust the heap. */
export class SourceTally {
  private characters = 0;

  /** Throws `content_too_long_exception` past the limit. */
  add(source: string | undefined): void {
    this.characters += source?.length ?? 0;
    if (this.characters <= MAX_ANSWER_SOURCES) return;
    throw new AnnalError(
      'content_too_long_exception',
      `the documents of one answer have a limit of ${formatByteSize(MAX_ANSWER_SOURCES)}; ask for fewer at a time`,
    );
  }
}
