import { Controller } from '@nestjs/common';
import { MessagePattern, Payload } from '@nestjs/microservices';
import { decideLifecycle } from '#lifecycle';
import type { Decision } from '#metadata';
import { ExecuteLifecycleCommand, ReportGrowth } from '#protocol';
import type { RequestOf } from '#transport';
import { MetadataWriter } from '../commands/metadata-writer';
import { LifecycleRunner } from './lifecycle-runner';

@Controller()
export class LifecycleController {
  constructor(
    private readonly writer: MetadataWriter,
    private readonly runner: LifecycleRunner,
  ) {}

  @MessagePattern(ExecuteLifecycleCommand.pattern)
  async execute(@Payload() { command, origin }: RequestOf<typeof ExecuteLifecycleCommand>): Promise<void> {
    const lifecycleCommand: Decision = (metadata, context) => decideLifecycle(metadata, command, context);
    await this.writer.write(lifecycleCommand, origin);
  }

  @MessagePattern(ReportGrowth.pattern)
  reportGrowth(@Payload() { uuid }: RequestOf<typeof ReportGrowth>): Promise<void> {
    return this.runner.grew(uuid);
  }
}
