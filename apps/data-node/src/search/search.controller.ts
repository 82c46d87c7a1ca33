import { Controller, Inject } from '@nestjs/common';
import { Ctx, MessagePattern, Payload } from '@nestjs/microservices';
import type { Micros } from '#events';
import { clusterSettingsOf, horizonOf, indexByUuid, indexNotFound, MetadataView } from '#metadata';
import { CountForScoring, FetchHits, GetShardTime, QueryShard, type ToSearchedShard } from '#protocol';
import { queryContextOf } from '#query';
import {
  countForScoring,
  fetchFromShard,
  generationTestOf,
  type OpenShard,
  queryShard,
  type ShardRequest,
} from '#search';
import { CLUSTER_SETTINGS } from '#settings';
import type { ReadScope } from '#shard';
import type { RequestOf, ResponseOf } from '#transport';
import { DATA_NODE_OPTIONS, type DataNodeOptions } from '../options';
import { ShardHost } from '../shards/shard-host';
import { SearchSlots } from './search-slots';

type Reply<E> = Promise<ResponseOf<E>>;

@Controller()
export class SearchController {
  constructor(
    private readonly host: ShardHost,
    private readonly metadata: MetadataView,
    private readonly slots: SearchSlots,
    @Inject(DATA_NODE_OPTIONS) private readonly options: DataNodeOptions,
  ) {}

  @MessagePattern(QueryShard.pattern)
  query(
    @Payload() request: RequestOf<typeof QueryShard>,
    @Ctx() signal: AbortSignal,
  ): Reply<typeof QueryShard> {
    return this.timed('query', request, () => this.run(queryShard, request, signal));
  }

  @MessagePattern(FetchHits.pattern)
  fetch(
    @Payload() request: RequestOf<typeof FetchHits>,
    @Ctx() signal: AbortSignal,
  ): Reply<typeof FetchHits> {
    return this.timed('fetch', request, () => this.run(fetchFromShard, request, signal));
  }

  @MessagePattern(CountForScoring.pattern)
  count(
    @Payload() request: RequestOf<typeof CountForScoring>,
    @Ctx() signal: AbortSignal,
  ): Reply<typeof CountForScoring> {
    return this.run(countForScoring, request, signal);
  }

  @MessagePattern(GetShardTime.pattern)
  time(@Payload() { address, asOf }: RequestOf<typeof GetShardTime>): Promise<Micros> {
    return this.host.read(address, { asOf }, async (view) => view.time);
  }

  private async timed<T>(
    phase: 'query' | 'fetch',
    { address, request }: ToSearchedShard<ShardRequest>,
    work: () => Promise<T>,
  ): Promise<T> {
    return (await this.host.copy(address)).activity.timed(phase, work, request.statisticsGroups);
  }

  private scopeOf({ address, asOf, subject, request, now }: ToSearchedShard<ShardRequest>): ReadScope {
    const { history } = subject;
    const index = history && indexByUuid(this.metadata.current, address.uuid);
    return {
      history,
      asOf,
      needs: index ? generationTestOf(request, queryContextOf(index, now)) : undefined,
    };
  }

  private run<Request extends ShardRequest, Response>(
    phase: (shard: OpenShard, request: Request) => Promise<Response>,
    request: ToSearchedShard<Request>,
    signal: AbortSignal,
  ): Promise<Response> {
    const { address, subject } = request;
    return this.host.read(address, this.scopeOf(request), (view) => {
      const index = indexByUuid(this.metadata.current, address.uuid);
      if (!index) throw indexNotFound(subject.index);
      const settings = clusterSettingsOf(this.metadata.current);
      const refusesExpensive = !CLUSTER_SETTINGS.flag(settings, 'search.allow_expensive_queries');
      const shard = {
        view,
        definition: index.definition,
        horizon: horizonOf(index),
        node: this.options.name,
        refusesExpensive,
        signal,
      };
      return this.slots.run(() => phase(shard, request));
    });
  }
}
