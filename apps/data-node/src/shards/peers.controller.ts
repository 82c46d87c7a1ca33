import { Controller } from '@nestjs/common';
import { MessagePattern, Payload } from '@nestjs/microservices';
import { ListCommit, ReadCommitFile } from '#protocol';
import type { RequestOf, ResponseOf } from '#transport';
import { ShardHost } from './shard-host';

/** Serves a primary's files to the node that is making a new copy of it. */
@Controller()
export class PeersController {
  constructor(private readonly host: ShardHost) {}

  @MessagePattern(ListCommit.pattern)
  async list(@Payload() { address }: RequestOf<typeof ListCommit>): Promise<ResponseOf<typeof ListCommit>> {
    return (await this.host.shard(address)).asPeer.list();
  }

  @MessagePattern(ReadCommitFile.pattern)
  async read(
    @Payload() { address, file, offset }: RequestOf<typeof ReadCommitFile>,
  ): Promise<ResponseOf<typeof ReadCommitFile>> {
    return (await this.host.shard(address)).asPeer.read(file, offset);
  }
}
