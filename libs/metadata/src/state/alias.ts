import type { JsonObject } from '#json';

/** One index's or data stream's membership of an alias. The field names are those in the log. */
export interface Alias {
  name: string;
  filter?: JsonObject;
  index_routing?: string;
  /** Values separated by commas. */
  search_routing?: string;
  is_write_index?: boolean;
  is_hidden?: boolean;
}

export function aliasesByName(aliases: readonly Alias[]): Map<string, Alias> {
  return new Map(aliases.map((alias) => [alias.name, alias]));
}
