import { STANDARD_ANALYZER } from '#analysis';
import { illegalArgument } from '#errors';
import type { IndexedField } from '../parsed-document';

/** Lucene's limit, in UTF-8. */
const MAX_TERM_BYTES = 32_766;
/** A UTF-16 unit takes at most three bytes, so a text up to this long needs no check. */
const SAFE_TERM_LENGTH = MAX_TERM_BYTES / 3;

export function needsTermCheck(field: IndexedField, value: string): boolean {
  return value.length > SAFE_TERM_LENGTH || (field.storage === 'text' && field.analyzer.multiplies);
}

/** Throws `illegal_argument_exception` if the value would give a term that is too long to index, or too many. */
export function checkTermLengths(field: IndexedField, value: string): void {
  const check = (term: string): void => {
    if (term.length <= SAFE_TERM_LENGTH || Buffer.byteLength(term) <= MAX_TERM_BYTES) return;
    throw illegalArgument(
      `field [${field.name}] has an immense term, over the limit of ${MAX_TERM_BYTES} bytes; set [ignore_above] on it, or map it as text with an analyzer that splits it`,
    );
  };
  if (field.storage !== 'text') check(value);
  // The standard analyzer cuts long words, so the usual long text is not analysed twice.
  else if (field.analyzer !== STANDARD_ANALYZER) field.analyzer.analyze(value, check);
}
