import { Controller } from '@nestjs/common';
import { MessagePattern, Payload } from '@nestjs/microservices';
import { ListSegments, ReadSegment, SealGeneration } from '#protocol';
import type { Commit, SegmentListing } from '#shard';
import type { RequestOf } from '#transport';
import { ShardHost } from '../shards/shard-host';

@Controller()
export class AgeingController {
  constructor(private readonly host: ShardHost) {}

  @MessagePattern(SealGeneration.pattern)
  async seal(@Payload() { address, until }: RequestOf<typeof SealGeneration>): Promise<Commit | undefined> {
    return (await this.host.shard(address)).seal(until);
  }

  @MessagePattern(ListSegments.pattern)
  async list(@Payload() { address }: RequestOf<typeof ListSegments>): Promise<SegmentListing[]> {
    return (await this.host.authority(address)).listSegments();
  }

  @MessagePattern(ReadSegment.pattern)
  async read(
    @Payload() { address, name, offset, length }: RequestOf<typeof ReadSegment>,
  ): Promise<Uint8Array> {
    return (await this.host.authority(address)).readSegment(name, offset, length);
  }
}
