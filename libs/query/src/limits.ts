import { AnnalError, illegalArgument } from '#errors';
import { creationError } from './query-error';

/** Clauses in one boolean query, and terms that one scored expansion may have. It is OpenSearch's default. */
export const MAX_CLAUSES = 1024;

/** Queries built for one request, over all levels and fields: each reads the index at least once. */
export const MAX_QUERY_NODES = 16 * MAX_CLAUSES;

/** Levels of queries inside queries, and of brackets in a query string. Each level takes stack. */
export const MAX_QUERY_DEPTH = 100;

/** Characters in a `query_string` or `simple_query_string`. It is OpenSearch's default. */
export const MAX_QUERY_STRING_LENGTH = 32_000;

/** Characters of a text, word or pattern to search for: three times the longest term, or 100 for each clause. */
const MAX_QUERY_TEXT_LENGTH = 100_000;

/** Times that one term may stand in a phrase with slop. The work for each row grows with the cube of it. */
export const MAX_PHRASE_REPEATS = 64;

/** The product of the boosts above one clause. Past it, scores could overflow a 32-bit float. */
export const MAX_BOOST = 1e30;

/** Default of `max_determinized_states`: the states of the automaton of one regular expression or wildcard. */
export const DEFAULT_MAX_PATTERN_STATES = 10_000;

/** Steps spent on building all the automata of one request, which holds up the process: about 0.2 seconds. */
export const MAX_PATTERN_STEPS = 1_000_000;

/** Readings of one text that multi-word synonyms may give, each of which becomes a clause. */
export const MAX_SYNONYM_PATHS = MAX_CLAUSES;

/** Terms lookups in one request. Each is a read of another index before the search begins. */
export const MAX_TERMS_LOOKUPS = MAX_CLAUSES;

export function tooManyClauses(what: string, limit = MAX_CLAUSES): AnnalError {
  const reason = `${what} is past the limit [max_clause_count] of ${limit}; use fewer clauses, or a [terms] query`;
  return creationError(new AnnalError('too_many_clauses', reason));
}

export function checkClauseCount(count: number): void {
  if (count > MAX_CLAUSES) throw tooManyClauses(`a query of ${count} clauses`);
}

export function checkTextLength({ length }: string): void {
  if (length <= MAX_QUERY_TEXT_LENGTH) return;
  throw illegalArgument(
    `a text of ${length} characters is past the limit [max_query_text_length] of ${MAX_QUERY_TEXT_LENGTH}; shorten it`,
  );
}
