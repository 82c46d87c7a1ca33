import { Controller } from '@nestjs/common';
import { MessagePattern, Payload } from '@nestjs/microservices';
import { RollOver, type RolloverOutcome } from '#protocol';
import type { RequestOf } from '#transport';
import { RolloverService } from './rollover.service';

@Controller()
export class RolloverController {
  constructor(private readonly rollovers: RolloverService) {}

  @MessagePattern(RollOver.pattern)
  rollOver(@Payload() { request, ...submission }: RequestOf<typeof RollOver>): Promise<RolloverOutcome> {
    return this.rollovers.rollOver(request, submission);
  }
}
