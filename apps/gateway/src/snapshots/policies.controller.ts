import { Controller, Inject } from '@nestjs/common';
import type { Clock } from '#events';
import { parseJson } from '#json';
import { isPicked, MetadataView, type SnapshotPolicy, snapshotPolicyMissing } from '#metadata';
import { CLOCK } from '#platform';
import { ExecuteRetention, ExecuteSnapshotPolicy } from '#protocol';
import { askerOf, ControllerClient } from '../cluster/controller-client';
import { Integer, Nested, Required, type RestRequest, Route, Text, Timeouts } from '../http';
import { operationModeOf, renderPolicy, renderPolicyStats } from './policy-views';
import { SnapshotBody } from './snapshot-requests';

class RetentionBody {
  @Text() expire_after?: string;
  @Integer({ min: 1 }) min_count?: number;
  @Integer({ min: 1 }) max_count?: number;
}

class PolicyBody {
  @Required() @Text() name!: string;
  @Required() @Text() schedule!: string;
  @Required() @Text() repository!: string;
  @Nested(SnapshotBody) config?: SnapshotBody;
  @Nested(RetentionBody) retention?: RetentionBody;
}

const MANAGE = { right: 'manage', query: Timeouts } as const;

@Controller()
export class SnapshotPoliciesController {
  constructor(
    private readonly controller: ControllerClient,
    private readonly metadata: MetadataView,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  @Route('PUT /_slm/policy/{id}', { ...MANAGE, body: PolicyBody, bodyRequired: true })
  put(request: RestRequest<Timeouts, PolicyBody>): Promise<object> {
    const command = { type: 'put_snapshot_policy', id: request.path.id, policy: policyOf(request) } as const;
    return this.controller.acknowledge(command, request);
  }

  @Route(['GET /_slm/policy', 'GET /_slm/policy/{id}'], MANAGE)
  async get({ path: { id: expression = '*' }, common }: RestRequest<Timeouts>): Promise<object> {
    const metadata = await this.metadata.fresh();
    const picked = [...metadata.snapshotPolicies.values()].filter(({ id }) =>
      isPicked(expression.split(','), id),
    );
    if (picked.length === 0 && !['*', '_all'].includes(expression)) throw snapshotPolicyMissing(expression);
    return new Map(
      picked.map((stored) => [stored.id, renderPolicy(metadata, stored, this.clock.now(), common.human)]),
    );
  }

  @Route('DELETE /_slm/policy/{id}', MANAGE)
  delete(request: RestRequest<Timeouts>): Promise<object> {
    return this.controller.acknowledge({ type: 'delete_snapshot_policy', id: request.path.id }, request);
  }

  @Route('PUT|POST /_slm/policy/{id}/_execute', MANAGE)
  async execute(request: RestRequest<Timeouts>): Promise<object> {
    const { id } = request.path;
    return { snapshot_name: await this.controller.submit(ExecuteSnapshotPolicy, { id }, askerOf(request)) };
  }

  @Route('POST /_slm/_execute_retention', MANAGE)
  async executeRetention(request: RestRequest<Timeouts>): Promise<object> {
    await this.controller.submit(ExecuteRetention, {}, askerOf(request));
    return { acknowledged: true };
  }

  @Route('GET /_slm/stats', MANAGE)
  async stats(): Promise<object> {
    return renderPolicyStats(await this.metadata.fresh());
  }

  @Route('GET /_slm/status', MANAGE)
  async status(): Promise<object> {
    return { operation_mode: operationModeOf(await this.metadata.fresh()) };
  }

  @Route('POST /_slm/start', MANAGE)
  start(request: RestRequest<Timeouts>): Promise<object> {
    return this.controller.acknowledge({ type: 'set_snapshot_mode', stopped: false }, request);
  }

  @Route('POST /_slm/stop', MANAGE)
  stop(request: RestRequest<Timeouts>): Promise<object> {
    return this.controller.acknowledge({ type: 'set_snapshot_mode', stopped: true }, request);
  }
}

/** Plain data. `indices` is shown again in the form in which it was sent, as text or as a list. */
function policyOf({ body, text }: RestRequest<Timeouts, PolicyBody>): SnapshotPolicy {
  const { name, schedule, repository, config, retention } = body;
  const sent = (parseJson(text) as { config?: { indices?: unknown } }).config?.indices;
  return {
    name,
    schedule,
    repository,
    config: config && { ...config, indices: typeof sent === 'string' ? sent : config.indices },
    retention: retention && { ...retention },
  };
}
