import type { IndexDefinition, Micros, Settings } from '#events';
import { Mapping } from '#mapping';
import { queryError } from './query-error';

/** All that parsing a query needs to know of an index. It needs no shard. */
export interface QueryContext {
  mapping: Mapping;
  /** The index's name, and those of its aliases: what a query on `_index` compares with. */
  index: string;
  aliases?: readonly string[];
  settings: Settings;
  /** What `now` means in date math. Give all shards of a search the same. */
  now: Micros;
  /** The nested field whose rows the query will run on, as in the filter of a nested sort or aggregation. */
  nestedPath?: string;
  /** Whether the cluster setting `search.allow_expensive_queries` is off. */
  refusesExpensive?: boolean;
}

/** For a query that walks a term dictionary or joins rows. Throws `query_shard_exception`. */
export function checkExpensiveAllowed(kind: string, { refusesExpensive }: QueryContext): void {
  if (!refusesExpensive) return;
  throw queryError(`this [${kind}] query is expensive; to run it, turn [search.allow_expensive_queries] on`);
}

export function queryContextOf(
  {
    name,
    aliases,
    definition,
  }: { name: string; aliases: ReadonlyMap<string, unknown>; definition: IndexDefinition },
  now: Micros,
): QueryContext {
  return {
    mapping: Mapping.of(definition),
    index: name,
    aliases: [...aliases.keys()],
    settings: definition.settings,
    now,
  };
}
