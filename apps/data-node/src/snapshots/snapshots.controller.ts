import { Controller } from '@nestjs/common';
import { Ctx, MessagePattern, Payload } from '@nestjs/microservices';
import {
  GetRecoveries,
  GetUploads,
  HoldShard,
  ProbeRepository,
  type Recovery,
  TestBlob,
  type UploadedShard,
  UploadShard,
} from '#protocol';
import { BlobTester, RepositoryPool, type TaskOutcome, withRepository } from '#repositories';
import { answerProbe } from '#snapshots';
import type { RequestOf, ResponseOf } from '#transport';
import { Recoveries } from '../filling/recoveries';
import { ShardUploads } from './shard-uploads';

@Controller()
export class SnapshotsController {
  constructor(
    private readonly uploads: ShardUploads,
    private readonly recoveries: Recoveries,
    private readonly repositories: RepositoryPool,
  ) {}

  @MessagePattern(ProbeRepository.pattern)
  probe(@Payload() { registration, probe }: RequestOf<typeof ProbeRepository>): Promise<void> {
    return withRepository(registration, this.repositories.environment, (opened) =>
      answerProbe(opened, probe),
    );
  }

  @MessagePattern(TestBlob.pattern)
  async test(
    @Payload() { registration, task }: RequestOf<typeof TestBlob>,
    @Ctx() signal: AbortSignal,
  ): Promise<TaskOutcome> {
    return BlobTester.perform(await this.repositories.get(registration), task, signal);
  }

  @MessagePattern(HoldShard.pattern)
  async hold(@Payload() { address, snapshot }: RequestOf<typeof HoldShard>): Promise<void> {
    await this.uploads.hold(address, snapshot);
  }

  @MessagePattern(UploadShard.pattern)
  upload(@Payload() { address, snapshot, previous }: RequestOf<typeof UploadShard>): Promise<UploadedShard> {
    return this.uploads.upload(address, snapshot, previous);
  }

  @MessagePattern(GetUploads.pattern)
  progress(@Payload() { snapshot }: RequestOf<typeof GetUploads>): ResponseOf<typeof GetUploads> {
    return this.uploads.progressOf(snapshot);
  }

  @MessagePattern(GetRecoveries.pattern)
  recovery(@Payload() { uuids }: RequestOf<typeof GetRecoveries>): Recovery[] {
    return this.recoveries.of(uuids);
  }
}
