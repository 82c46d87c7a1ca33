import { Controller, Inject } from '@nestjs/common';
import { invalidRequest } from '#errors';
import type { Clock } from '#events';
import { explainLifecycle, explainRetention } from '#lifecycle';
import { CLOCK } from '#platform';
import { Flag, IndicesParameters, Nested, Required, type RestRequest, Route, Text, Timeouts } from '../http';
import { byIndex, IndexFinder } from '../indices/index-finder';
import { targetOf } from '../indices/target';
import { LifecycleClient } from './lifecycle-client';

class ExplainParameters extends IndicesParameters {
  @Flag() only_managed?: boolean;
  @Flag() only_errors?: boolean;
}

class CurrentStep {
  @Required() @Text() phase!: string;
  @Required() @Text() action!: string;
  @Required() @Text() name!: string;
}

class NextStep {
  @Required() @Text() phase!: string;
  @Text() action?: string;
  @Text() name?: string;
}

class MoveBody {
  @Required() @Nested(CurrentStep) current_step!: CurrentStep;
  @Required() @Nested(NextStep) next_step!: NextStep;
}

@Controller()
export class IndexLifecycleController {
  constructor(
    private readonly finder: IndexFinder,
    private readonly lifecycle: LifecycleClient,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  @Route('GET /{index}/_ilm/explain', { right: 'read', query: [ExplainParameters, Timeouts] })
  async explain(request: RestRequest<ExplainParameters>): Promise<object> {
    const { only_managed: onlyManaged, only_errors: onlyErrors } = request.query;
    const { metadata, indices } = await this.finder.find(targetOf(request));
    const entries = byIndex(indices, (index) =>
      explainLifecycle(metadata, index, this.clock.now(), request.common.human),
    );
    const shown = [...entries].filter(
      ([, { managed, hasError }]) => (managed || !onlyManaged) && (hasError || !onlyErrors),
    );
    return { indices: new Map(shown.map(([name, { body }]) => [name, body])) };
  }

  @Route('GET /{index}/_lifecycle/explain', { right: 'read', query: [IndicesParameters, Timeouts] })
  async explainRetention(request: RestRequest<IndicesParameters>): Promise<object> {
    const { metadata, indices } = await this.finder.find(targetOf(request));
    return { indices: byIndex(indices, (index) => explainRetention(metadata, index, this.clock.now())) };
  }

  @Route('POST /{index}/_ilm/retry', { right: 'manage', query: [IndicesParameters, Timeouts] })
  retry(request: RestRequest<IndicesParameters & Timeouts>): Promise<object> {
    return this.lifecycle.acknowledge({ type: 'retry', target: targetOf(request) }, request);
  }

  /** It is done for all of the indices or for none. */
  @Route('POST /{index}/_ilm/remove', { right: 'manage', query: [IndicesParameters, Timeouts] })
  async remove(request: RestRequest<IndicesParameters & Timeouts>): Promise<object> {
    await this.lifecycle.acknowledge({ type: 'remove_policy', target: targetOf(request) }, request);
    return { has_failures: false, failed_indexes: [] };
  }

  @Route('POST /_ilm/move/{index}', { right: 'manage', query: Timeouts, body: MoveBody, bodyRequired: true })
  move(request: RestRequest<Timeouts, MoveBody>): Promise<object> {
    const { current_step: from, next_step: to } = request.body;
    if (to.name !== undefined && to.action === undefined)
      throw invalidRequest('[next_step.name] needs [next_step.action]');
    return this.lifecycle.acknowledge(
      { type: 'move', index: request.path.index, from: { ...from }, to: { ...to } },
      request,
    );
  }
}
