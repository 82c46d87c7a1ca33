import { Controller } from '@nestjs/common';
import type { JsonObject } from '#json';
import { MetadataView, parseRolloverConditions } from '#metadata';
import { RollOverHistory, TrimLog } from '#protocol';
import { askerOf, ControllerClient } from '../cluster/controller-client';
import { ObjectValue, Required, type RestRequest, Route, Text, Timeouts } from '../http';
import { answerRollover, RolloverParameters } from './rollover-answer';
import { ShardWait } from './shard-wait';

class HistoryRolloverBody {
  @ObjectValue() conditions?: JsonObject;
}

class TrimBody {
  @Required() @Text() repository!: string;
  @Required() @Text() snapshot!: string;
}

@Controller()
export class AgeingController {
  constructor(
    private readonly controller: ControllerClient,
    private readonly metadata: MetadataView,
  ) {}

  @Route('POST /{index}/_history/_rollover', {
    right: 'manage',
    query: RolloverParameters,
    body: HistoryRolloverBody,
  })
  async rollOver(request: RestRequest<RolloverParameters, HistoryRolloverBody>): Promise<object> {
    const wait = new ShardWait(request);
    const order = {
      conditions: parseRolloverConditions(request.body.conditions ?? {}),
      dryRun: request.query.dry_run ?? false,
    };
    const outcome = await this.controller.submit(
      RollOverHistory,
      { name: request.path.index, ...order },
      wait.asker,
    );
    return answerRollover(order, outcome, wait, this.metadata);
  }

  @Route('POST /{index}/_log/_trim', { right: 'manage', query: Timeouts, body: TrimBody, bodyRequired: true })
  async trim(request: RestRequest<Timeouts, TrimBody>): Promise<object> {
    const { repository, snapshot } = request.body;
    const { index, trim } = await this.controller.submit(
      TrimLog,
      { name: request.path.index, repository, snapshot },
      askerOf(request),
    );
    const pinned = [trim, ...trim.pointers].map((pin) => ({
      repository: pin.repository,
      snapshot: pin.snapshot,
    }));
    const shards = trim.positions.map((position, shard) => ({ shard, first_log_sequence: position }));
    return { acknowledged: true, index, pinned, shards };
  }
}
