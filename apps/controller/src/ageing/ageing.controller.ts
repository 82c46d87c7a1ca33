import { Controller } from '@nestjs/common';
import { MessagePattern, Payload } from '@nestjs/microservices';
import { ReportHistoryGrowth, RollOverHistory, type RolloverOutcome, TrimLog } from '#protocol';
import type { RequestOf, ResponseOf } from '#transport';
import { HistoryPolicies } from './history-policies';
import { HistoryRollover } from './history-rollover';
import { LogTrimming } from './log-trimming';

@Controller()
export class AgeingController {
  constructor(
    private readonly rollovers: HistoryRollover,
    private readonly trimming: LogTrimming,
    private readonly policies: HistoryPolicies,
  ) {}

  @MessagePattern(RollOverHistory.pattern)
  rollOver(@Payload() request: RequestOf<typeof RollOverHistory>): Promise<RolloverOutcome> {
    return this.rollovers.rollOver(request);
  }

  @MessagePattern(TrimLog.pattern)
  trim(@Payload() request: RequestOf<typeof TrimLog>): Promise<ResponseOf<typeof TrimLog>> {
    return this.trimming.trim(request);
  }

  @MessagePattern(ReportHistoryGrowth.pattern)
  reportGrowth(@Payload() { uuid }: RequestOf<typeof ReportHistoryGrowth>): void {
    this.policies.grew(uuid);
  }
}
