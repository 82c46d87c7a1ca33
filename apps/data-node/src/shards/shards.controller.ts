import { Controller } from '@nestjs/common';
import { MessagePattern, Payload } from '@nestjs/microservices';
import {
  FlushShard,
  GetDocuments,
  GetHistory,
  GetNodeStatus,
  GetShardStatistics,
  MergeShard,
  SyncShard,
  WriteDocuments,
} from '#protocol';
import type { RequestOf, ResponseOf } from '#transport';
import { ShardHost } from './shard-host';

type Reply<E> = Promise<ResponseOf<E>>;

@Controller()
export class ShardsController {
  constructor(private readonly host: ShardHost) {}

  @MessagePattern(WriteDocuments.pattern)
  async write(
    @Payload() { address, command }: RequestOf<typeof WriteDocuments>,
  ): Reply<typeof WriteDocuments> {
    return (await this.host.shard(address)).write(command);
  }

  @MessagePattern(GetDocuments.pattern)
  async get(@Payload() { address, lookups }: RequestOf<typeof GetDocuments>): Reply<typeof GetDocuments> {
    return (await this.host.shard(address)).get(lookups);
  }

  @MessagePattern(GetHistory.pattern)
  async history(@Payload() request: RequestOf<typeof GetHistory>): Reply<typeof GetHistory> {
    return (await this.host.shard(request.address)).history(request);
  }

  @MessagePattern(SyncShard.pattern)
  async sync(@Payload() { address }: RequestOf<typeof SyncShard>): Promise<void> {
    await this.host.shard(address);
  }

  @MessagePattern(FlushShard.pattern)
  async flush(@Payload() { address }: RequestOf<typeof FlushShard>): Promise<void> {
    await (await this.host.shard(address)).flush();
  }

  @MessagePattern(MergeShard.pattern)
  async merge(@Payload() { address, maxSegments }: RequestOf<typeof MergeShard>): Promise<void> {
    await (await this.host.shard(address)).merge(maxSegments);
  }

  @MessagePattern(GetShardStatistics.pattern)
  async statistics(
    @Payload() { address }: RequestOf<typeof GetShardStatistics>,
  ): Reply<typeof GetShardStatistics> {
    return (await this.host.shard(address)).statistics();
  }

  @MessagePattern(GetNodeStatus.pattern)
  status(@Payload() { metadataVersion }: RequestOf<typeof GetNodeStatus>): Reply<typeof GetNodeStatus> {
    return this.host.status(metadataVersion);
  }
}
