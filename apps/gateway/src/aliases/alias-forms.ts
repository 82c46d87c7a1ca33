import { IsOptional } from 'class-validator';
import { illegalArgument } from '#errors';
import { isJsonObject, type JsonObject } from '#json';
import type { Alias } from '#metadata';
import { byName } from '#notation';
import { bindBody, Flag, ObjectValue, Text } from '../http';

/** One membership of an alias, as requests write it. */
export class AliasBody {
  @IsOptional() @ObjectValue() filter?: JsonObject | null;
  @Text() routing?: string;
  @Text() index_routing?: string;
  @Text() search_routing?: string;
  @IsOptional() @Flag() is_write_index?: boolean | null;
  @IsOptional() @Flag() is_hidden?: boolean | null;
}

export function aliasOf(name: string, body: AliasBody): Alias {
  return {
    name,
    filter: body.filter && Object.keys(body.filter).length > 0 ? body.filter : undefined,
    index_routing: (body.index_routing ?? body.routing) || undefined,
    search_routing: (body.search_routing ?? body.routing) || undefined,
    is_write_index: body.is_write_index ?? undefined,
    is_hidden: body.is_hidden ?? undefined,
  };
}

/** Reads the `aliases` of an index or a template. */
export function parseAliases(json: JsonObject): Alias[] {
  return Object.entries(json).map(([name, body]) => {
    if (!isJsonObject(body)) throw illegalArgument(`alias [${name}] must be an object, such as {}`);
    return aliasOf(name, bindBody(AliasBody, body, 'illegal_argument_exception'));
  });
}

export function renderAliases(aliases: Iterable<Alias>): Map<string, object> {
  const sorted = [...aliases].sort(byName);
  return new Map(sorted.map(({ name, ...properties }) => [name, properties]));
}
