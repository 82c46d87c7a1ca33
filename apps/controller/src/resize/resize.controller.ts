import { Controller } from '@nestjs/common';
import { MessagePattern, Payload } from '@nestjs/microservices';
import { type Outcome, Resize } from '#protocol';
import type { RequestOf } from '#transport';
import { ResizeService } from './resize.service';

@Controller()
export class ResizeController {
  constructor(private readonly resizes: ResizeService) {}

  @MessagePattern(Resize.pattern)
  resize(@Payload() { request, ...submission }: RequestOf<typeof Resize>): Promise<Outcome> {
    return this.resizes.resize(request, submission);
  }
}
