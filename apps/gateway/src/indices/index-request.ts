import { illegalArgument } from '#errors';
import { isJsonObject, type JsonObject } from '#json';
import { type ClusterMetadata, type IndexRequest, replicaCountOf } from '#metadata';
import { flattenIndexSettings } from '#settings';
import { parseAliases } from '../aliases/alias-forms';
import { type Asker, askerOf } from '../cluster/controller-client';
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
    settings: settings && flattenIndexSettings(settings),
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
  private readonly copies: number | 'all';
  readonly asker: Asker;

  constructor(request: RestRequest<ActiveShardsParameters, unknown>) {
    this.copies = parseShardCount(request.query.wait_for_active_shards ?? '1');
    this.asker = { ...askerOf(request), ...(this.copies === 0 && { timeout: 0 }) };
  }

  /** Only primaries are placed, so a wait for replicas is answered at once instead of at the time-out. */
  answer(acknowledged: boolean, metadata: ClusterMetadata, names: string[]): object {
    if (this.copies === 0) return { acknowledged: true, shards_acknowledged: true };
    const indices = names.flatMap((name) => metadata.indices.get(name) ?? []);
    const wantsReplicas =
      this.copies === 'all' ? indices.some((index) => replicaCountOf(metadata, index) > 0) : this.copies > 1;
    return { acknowledged, shards_acknowledged: acknowledged && !wantsReplicas };
  }
}
