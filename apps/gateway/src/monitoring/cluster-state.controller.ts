import { Controller, Inject } from '@nestjs/common';
import { filter, firstValueFrom, of, timeout } from 'rxjs';
import type { Clock } from '#events';
import { MetadataView, resolveTarget } from '#metadata';
import { CLOCK } from '#platform';
import { millisecondsToWait } from '../cluster/controller-client';
import { CLUSTER_NAME } from '../cluster/identity';
import { ShardStates } from '../cluster/shard-states';
import { GatewayIdentity } from '../gateway-identity';
import { Duration, Flag, IndicesParameters, Integer, type RestRequest, Route } from '../http';
import { MetadataReadParameters } from '../indices/index-finder';
import { targetOf } from '../indices/target';
import { CLUSTER_STATE } from './cluster-state';

class StateParameters extends IndicesParameters {
  @Flag() flat_settings?: boolean;
  @Integer({ min: 1 }) wait_for_metadata_version?: number;
  @Duration() wait_for_timeout?: number;
}

@Controller()
export class ClusterStateController {
  constructor(
    private readonly view: MetadataView,
    private readonly shards: ShardStates,
    private readonly gateway: GatewayIdentity,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  @Route(['GET /_cluster/state', 'GET /_cluster/state/{metric}', 'GET /_cluster/state/{metric}/{index}'], {
    right: 'read',
    scope: 'cluster',
    query: [StateParameters, MetadataReadParameters],
  })
  async state(request: RestRequest<StateParameters>): Promise<object> {
    const {
      wait_for_metadata_version: version,
      wait_for_timeout: patience,
      flat_settings: flat,
    } = request.query;
    const render = CLUSTER_STATE.select(request.path.metric);
    if (version !== undefined && !(await this.reaches(version, millisecondsToWait(patience)))) {
      return { cluster_name: CLUSTER_NAME, wait_for_timed_out: true };
    }
    const metadata = await this.view.fresh();
    const target = targetOf(request, { ignoreUnavailable: true, expandWildcards: ['open'] });
    const isWhole = request.path.index === undefined;
    const indices = isWhole
      ? [...metadata.indices.values()]
      : resolveTarget(metadata, target, this.clock.now());
    const reports = await this.shards.survey(metadata);
    const controllerNode = metadata.nodes.get(this.gateway.name)?.name ?? null;
    return {
      cluster_name: CLUSTER_NAME,
      wait_for_timed_out: version === undefined ? undefined : false,
      cluster_uuid: metadata.clusterUuid,
      ...render({ metadata, indices, reports, controllerNode, flat }),
    };
  }

  private async reaches(version: number, timeoutMs: number): Promise<boolean> {
    const reached = this.view.changes.pipe(
      filter((metadata) => metadata.version >= version),
      timeout({ first: timeoutMs, with: () => of(undefined) }),
    );
    return (await firstValueFrom(reached, { defaultValue: undefined })) !== undefined;
  }
}
