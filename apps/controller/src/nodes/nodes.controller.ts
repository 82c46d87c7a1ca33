import { Controller } from '@nestjs/common';
import { MessagePattern, Payload } from '@nestjs/microservices';
import { RegisterNode } from '#protocol';
import type { RequestOf, ResponseOf } from '#transport';
import { NodeWatch } from './node-watch';

@Controller()
export class NodesController {
  constructor(private readonly watch: NodeWatch) {}

  @MessagePattern(RegisterNode.pattern)
  register(@Payload() node: RequestOf<typeof RegisterNode>): Promise<ResponseOf<typeof RegisterNode>> {
    return this.watch.register(node);
  }
}
