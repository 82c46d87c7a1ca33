import { Controller } from '@nestjs/common';
import type { JsonObject } from '#json';
import { MetadataView, parseRolloverConditions } from '#metadata';
import { RollOver } from '#protocol';
import { ControllerClient } from '../cluster/controller-client';
import { ObjectValue, type RestRequest, Route } from '../http';
import { IndexBody, indexRequestOf } from './index-request';
import { answerRollover, RolloverParameters } from './rollover-answer';
import { ShardWait } from './shard-wait';

class RolloverBody extends IndexBody {
  @ObjectValue() conditions?: JsonObject;
}

@Controller()
export class RolloverController {
  constructor(
    private readonly controller: ControllerClient,
    private readonly metadata: MetadataView,
  ) {}

  @Route(['POST /{index}/_rollover', 'POST /{index}/_rollover/{successor}'], {
    right: 'manage',
    query: RolloverParameters,
    body: RolloverBody,
  })
  async rollOver(request: RestRequest<RolloverParameters, RolloverBody>): Promise<object> {
    const { path, body, query } = request;
    const wait = new ShardWait(request);
    const conditions = parseRolloverConditions(body.conditions ?? {});
    const dryRun = query.dry_run ?? false;
    const order = { name: path.index, newIndex: path.successor, ...indexRequestOf(body), conditions, dryRun };
    const outcome = await this.controller.submit(RollOver, { request: order }, wait.asker);
    return answerRollover(order, outcome, wait, this.metadata);
  }
}
