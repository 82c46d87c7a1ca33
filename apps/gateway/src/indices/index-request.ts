import { illegalArgument } from '#errors';
import { isJsonObject, type JsonObject } from '#json';
import { type IndexRequest, keepingTierOptOut } from '#metadata';
import { flattenIndexSettings } from '#settings';
import { parseAliases } from '../aliases/alias-forms';
import { ObjectValue } from '../http';

/** What a request or a template says of a new index. */
export class IndexBody {
  @ObjectValue() settings?: JsonObject;
  @ObjectValue() mappings?: JsonObject;
  @ObjectValue() aliases?: JsonObject;
}

export function indexRequestOf({ settings, mappings, aliases }: IndexBody): IndexRequest {
  if (mappings) refuseMappingType(mappings);
  return {
    settings: settings && keepingTierOptOut(flattenIndexSettings(settings)),
    mappings,
    aliases: aliases && parseAliases(aliases),
  };
}

export function refuseMappingType(mappings: JsonObject): void {
  if (!isJsonObject(mappings._doc)) return;
  throw illegalArgument('mappings have no types; put [properties] at the top, in place of [_doc]');
}
