import { Controller } from '@nestjs/common';
import { MessagePattern, Payload } from '@nestjs/microservices';
import { ExecuteRetention, ExecuteSnapshotPolicy } from '#protocol';
import type { RequestOf } from '#transport';
import { PolicyRuns } from './policy-runs';
import { RetentionRuns } from './retention-runs';

@Controller()
export class SnapshotPoliciesController {
  constructor(
    private readonly policies: PolicyRuns,
    private readonly retention: RetentionRuns,
  ) {}

  @MessagePattern(ExecuteSnapshotPolicy.pattern)
  execute(@Payload() { id, origin }: RequestOf<typeof ExecuteSnapshotPolicy>): Promise<string> {
    return this.policies.start({ id, scheduled: false }, origin);
  }

  @MessagePattern(ExecuteRetention.pattern)
  executeRetention(
    @Payload() { origin }: RequestOf<typeof ExecuteRetention>,
  ): Promise<{ metadataVersion: number }> {
    return this.retention.run(origin);
  }
}
