import { Controller, Inject } from '@nestjs/common';
import { MessagePattern, Payload } from '@nestjs/microservices';
import {
  ClearCache,
  GetHostedShards,
  GetMachineReport,
  type HostedShard,
  type MachineReport,
} from '#protocol';
import type { RequestOf } from '#transport';
import { DATA_NODE_OPTIONS, type DataNodeOptions } from '../options';
import { ShardFactory } from '../shards/shard-factory';
import { ShardHost } from '../shards/shard-host';
import { Machine } from './machine';

@Controller()
export class MonitoringController {
  private readonly machine: Machine;

  constructor(
    @Inject(DATA_NODE_OPTIONS) options: DataNodeOptions,
    private readonly host: ShardHost,
    private readonly factory: ShardFactory,
  ) {
    this.machine = new Machine(options.directory);
  }

  @MessagePattern(GetMachineReport.pattern)
  async report(): Promise<MachineReport> {
    return { ...(await this.machine.report()), cacheBytes: this.factory.resources.cache.bytes };
  }

  @MessagePattern(GetHostedShards.pattern)
  shards(@Payload() { uuids }: RequestOf<typeof GetHostedShards>): HostedShard[] {
    const wanted = new Set(uuids);
    return this.host
      .running()
      .filter(({ uuid }) => wanted.has(uuid))
      .map(({ uuid, shard, running }) => ({ uuid, shard, statistics: running.statistics() }));
  }

  @MessagePattern(ClearCache.pattern)
  clearCache(): void {
    this.factory.resources.cache.clear();
  }
}
