import { Controller } from '@nestjs/common';
import { Ctx, MessagePattern, Payload } from '@nestjs/microservices';
import {
  AwaitEvent,
  FlushShard,
  GetDefinition,
  GetDocuments,
  GetHistory,
  GetNodeStatus,
  GetShardStatistics,
  GetTreeHead,
  ListRoutedIds,
  MergeShard,
  ReadChanges,
  ReadEvents,
  SyncShard,
  WriteDocuments,
} from '#protocol';
import { routedIds } from '#shard';
import type { RequestOf, ResponseOf } from '#transport';
import { GrowthReporter } from './growth-reporter';
import { ShardHost } from './shard-host';

type Reply<E> = Promise<ResponseOf<E>>;

@Controller()
export class ShardsController {
  constructor(
    private readonly host: ShardHost,
    private readonly growth: GrowthReporter,
  ) {}

  @MessagePattern(WriteDocuments.pattern)
  async write(
    @Payload() { address, command }: RequestOf<typeof WriteDocuments>,
  ): Reply<typeof WriteDocuments> {
    const shard = await this.host.shard(address);
    const results = await shard.write(command);
    await this.growth.afterWrite(address.uuid, shard);
    return results;
  }

  @MessagePattern(GetDocuments.pattern)
  async get(@Payload() { address, lookups }: RequestOf<typeof GetDocuments>): Reply<typeof GetDocuments> {
    return (await this.host.copy(address)).get(lookups);
  }

  @MessagePattern(GetHistory.pattern)
  async history(@Payload() request: RequestOf<typeof GetHistory>): Reply<typeof GetHistory> {
    return (await this.host.copy(request.address)).history(request);
  }

  @MessagePattern(ReadEvents.pattern)
  async events(@Payload() request: RequestOf<typeof ReadEvents>): Reply<typeof ReadEvents> {
    return (await this.host.authority(request.address)).events(request);
  }

  @MessagePattern(ReadChanges.pattern)
  async changes(@Payload() request: RequestOf<typeof ReadChanges>): Reply<typeof ReadChanges> {
    return (await this.host.authority(request.address)).changes(request);
  }

  @MessagePattern(AwaitEvent.pattern)
  async awaitEvent(
    @Payload() { address, seqNo }: RequestOf<typeof AwaitEvent>,
    @Ctx() signal: AbortSignal,
  ): Promise<void> {
    await (await this.host.authority(address)).awaitEvent(seqNo, signal);
  }

  @MessagePattern(GetDefinition.pattern)
  async definition(
    @Payload() { address, version }: RequestOf<typeof GetDefinition>,
  ): Reply<typeof GetDefinition> {
    return (await this.host.authority(address)).definitionOf(version);
  }

  @MessagePattern(GetTreeHead.pattern)
  async treeHead(@Payload() { address }: RequestOf<typeof GetTreeHead>): Reply<typeof GetTreeHead> {
    return (await this.host.authority(address)).treeHead();
  }

  @MessagePattern(ListRoutedIds.pattern)
  routedIds(@Payload() { address, after }: RequestOf<typeof ListRoutedIds>): Reply<typeof ListRoutedIds> {
    return this.host.read(address, { history: true }, (view) => routedIds(view, after));
  }

  @MessagePattern(SyncShard.pattern)
  async sync(@Payload() { address }: RequestOf<typeof SyncShard>): Promise<void> {
    await this.host.authority(address);
  }

  @MessagePattern(FlushShard.pattern)
  async flush(@Payload() { address }: RequestOf<typeof FlushShard>): Promise<void> {
    await (await this.host.copy(address)).flush();
  }

  @MessagePattern(MergeShard.pattern)
  async merge(@Payload() { address, maxSegments }: RequestOf<typeof MergeShard>): Promise<void> {
    await (await this.host.copy(address)).merge(maxSegments);
  }

  @MessagePattern(GetShardStatistics.pattern)
  async statistics(
    @Payload() { address }: RequestOf<typeof GetShardStatistics>,
  ): Reply<typeof GetShardStatistics> {
    return (await this.host.authority(address)).statistics();
  }

  @MessagePattern(GetNodeStatus.pattern)
  status(@Payload() { metadataVersion }: RequestOf<typeof GetNodeStatus>): Reply<typeof GetNodeStatus> {
    return this.host.status(metadataVersion);
  }
}
