import { AnnalError, isAnnalError } from '#errors';
import type { IndexDefinition } from '#events';
import { Mapping } from '#mapping';
import { parseQuery } from '#query';
import type { Alias } from '../state/alias';

const UNMAPPED = { mappings: {}, settings: {} };

/** Refuses a filter that is malformed or, given a definition, that does not suit its mapping. */
export function checkAliasFilter({ name, filter }: Alias, definition?: IndexDefinition): void {
  if (!filter) return;
  const { mappings, settings } = definition ?? UNMAPPED;
  try {
    // The query is never run, so neither the index's name nor the time matters.
    parseQuery(filter, { mapping: Mapping.of({ mappings, settings }), settings, index: name, now: 0 });
  } catch (error) {
    if (!isAnnalError(error)) throw error;
    if (!definition && error.type === 'query_shard_exception') return;
    const reason = `the filter of alias [${name}] is invalid: ${error.message}`;
    throw new AnnalError('illegal_argument_exception', reason, {}, error);
  }
}
