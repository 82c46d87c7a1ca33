import { illegalArgument } from '#errors';
import { isJsonObject, type JsonObject } from '#json';
import { type IndexRequest, keepingTierOptOut, type MetadataView, shardsOf } from '#metadata';
import { flattenIndexSettings } from '#settings';
import { awaitActiveCopies, type CopyCount, defaultCopyCountOf } from '#shard-client';
import { parseAliases } from '../aliases/alias-forms';
import { type Asker, askerOf, millisecondsToWait } from '../cluster/controller-client';
import { parseShardCount } from '../cluster/health-waits';
import { ObjectValue, type RestRequest, Text, Timeouts } from '../http';

/** What a request or a template says of a new index. */
export class IndexBody {
  @ObjectValue() settings?: JsonObject;
  @ObjectValue() mappings?: JsonObject;
  @ObjectValue() aliases?: JsonObject;
}

export class ActiveShardsParameters extends Timeouts {
  @Text() wait_for_active_shards?: string;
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

/** How a request that starts shards waits for them. */
export class ShardWait {
  private readonly copies?: CopyCount;
  readonly asker: Asker;

  constructor(request: RestRequest<ActiveShardsParameters, unknown>) {
    const { wait_for_active_shards: copies } = request.query;
    this.copies = copies === undefined ? undefined : parseShardCount(copies);
    this.asker = { ...askerOf(request), ...(this.copies === 0 && { timeout: 0 }) };
  }

  /** `acknowledged` says whether the primaries have started. Any replicas that are asked for are waited for here. */
  async answer(acknowledged: boolean, view: MetadataView, names: string[]): Promise<object> {
    if (this.copies === 0) return { acknowledged: true, shards_acknowledged: true };
    if (!acknowledged) return { acknowledged, shards_acknowledged: false };
    const { indices } = await view.fresh();
    const waits = names
      .flatMap((name) => indices.get(name) ?? [])
      .map((index) => {
        const wait = { index, shards: shardsOf(index), count: this.copies ?? defaultCopyCountOf(index) };
        return awaitActiveCopies(view, wait, millisecondsToWait(this.asker.timeout));
      });
    return { acknowledged, shards_acknowledged: (await Promise.all(waits)).every(Boolean) };
  }
}
