import { Controller } from '@nestjs/common';
import type { JsonObject } from '#json';
import { parsePolicy, policyNotFound, usersOf } from '#lifecycle';
import { MetadataView } from '#metadata';
import { isWildcard } from '#notation';
import { type RestRequest, Route, Timeouts } from '../http';
import { pickTemplates } from '../templates/template-views';
import { LifecycleClient } from './lifecycle-client';

@Controller()
export class LifecyclePoliciesController {
  constructor(
    private readonly metadata: MetadataView,
    private readonly lifecycle: LifecycleClient,
  ) {}

  @Route('PUT /_ilm/policy/{name}', { right: 'manage', query: Timeouts, body: 'json', bodyRequired: true })
  put(request: RestRequest<Timeouts, JsonObject>): Promise<object> {
    const policy = parsePolicy(request.body);
    return this.lifecycle.acknowledge({ type: 'put_policy', name: request.path.name, policy }, request);
  }

  @Route(['GET /_ilm/policy', 'GET /_ilm/policy/{name}'], { right: 'read', query: Timeouts })
  async get({ path }: RestRequest<Timeouts>): Promise<object> {
    const metadata = await this.metadata.fresh();
    const missing = path.name
      ?.split(',')
      .find((name) => !isWildcard(name) && !metadata.lifecyclePolicies.has(name));
    if (missing !== undefined) throw policyNotFound(missing);
    return new Map(
      pickTemplates(metadata.lifecyclePolicies, path.name).map(([name, { version, modified_at, policy }]) => [
        name,
        {
          version,
          modified_date: new Date(modified_at / 1000).toISOString(),
          policy,
          in_use_by: usersOf(metadata, name),
        },
      ]),
    );
  }

  @Route('DELETE /_ilm/policy/{name}', { right: 'manage', query: Timeouts })
  delete(request: RestRequest<Timeouts>): Promise<object> {
    return this.lifecycle.acknowledge({ type: 'delete_policy', name: request.path.name }, request);
  }

  @Route('POST /_ilm/start', { right: 'manage', query: Timeouts })
  start(request: RestRequest<Timeouts>): Promise<object> {
    return this.lifecycle.acknowledge({ type: 'set_mode', stopped: false }, request);
  }

  @Route('POST /_ilm/stop', { right: 'manage', query: Timeouts })
  stop(request: RestRequest<Timeouts>): Promise<object> {
    return this.lifecycle.acknowledge({ type: 'set_mode', stopped: true }, request);
  }

  /** No step is recorded after the event that stops lifecycle, so it is never `STOPPING`. */
  @Route('GET /_ilm/status', { right: 'read', query: Timeouts })
  async status(): Promise<object> {
    return { operation_mode: (await this.metadata.fresh()).lifecycleStopped ? 'STOPPED' : 'RUNNING' };
  }
}
