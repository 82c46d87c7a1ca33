import { Controller, Inject } from '@nestjs/common';
import { invalidRequest } from '#errors';
import type { Clock } from '#events';
import { isPicked } from '#metadata';
import { CLOCK } from '#platform';
import { GetSnapshotStatus, ListSnapshots, ListSnapshotsBriefly } from '#protocol';
import type { SnapshotInfo } from '#snapshots';
import { askerOf, ControllerClient } from '../cluster/controller-client';
import { Choice, ClusterManagerTimeout, Flag, Integer, List, type RestRequest, Route } from '../http';
import { renderInfo, renderStatus } from './snapshot-views';

const SORT_KEYS: Record<string, (info: SnapshotInfo) => string | number> = {
  start_time: (info) => info.start_time_in_millis,
  duration: (info) => info.duration_in_millis,
  name: (info) => info.snapshot,
  repository: (info) => info.repository,
  index_count: (info) => info.indices.length,
  shard_count: (info) => info.shards.total,
  failed_shard_count: (info) => info.shards.failed,
};

class StatusParameters extends ClusterManagerTimeout {
  @Flag() ignore_unavailable?: boolean;
}

class ListParameters extends StatusParameters {
  @Flag() verbose = true;
  @Flag() index_names = true;
  @Flag() include_repository = true;
  @Choice(Object.keys(SORT_KEYS)) sort?: string;
  @Choice(['asc', 'desc']) order?: string;
  @Integer({ min: -1 }) size?: number;
  @Integer({ min: 0 }) offset?: number;
  @List() slm_policy_filter?: string[];
}

@Controller()
export class SnapshotListingController {
  constructor(
    private readonly controller: ControllerClient,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  @Route('GET /_snapshot/{repository}/{snapshot}', { right: 'manage', query: ListParameters })
  async list(request: RestRequest<ListParameters>): Promise<object> {
    const { path, query } = request;
    const { ignore_unavailable: ignoreUnavailable, size = -1, offset = 0 } = query;
    const asked = { repository: path.repository, names: path.snapshot.split(','), ignoreUnavailable };
    if (!query.verbose && (query.sort ?? query.order ?? query.slm_policy_filter)) {
      throw invalidRequest('[sort], [order] and [slm_policy_filter] need [verbose] to be true');
    }
    const infos = query.verbose
      ? arrange(await this.controller.submit(ListSnapshots, asked, askerOf(request)), query).map(renderInfo)
      : await this.controller.submit(ListSnapshotsBriefly, asked, askerOf(request));
    const snapshots = infos.slice(offset, size < 0 ? undefined : offset + size).map((info) => ({
      ...info,
      repository: query.include_repository ? info.repository : undefined,
      indices: query.index_names ? info.indices : undefined,
    }));
    return {
      snapshots,
      total: infos.length,
      remaining: Math.max(0, infos.length - offset - snapshots.length),
    };
  }

  @Route(
    [
      'GET /_snapshot/_status',
      'GET /_snapshot/{repository}/_status',
      'GET /_snapshot/{repository}/{snapshot}/_status',
    ],
    { right: 'manage', query: StatusParameters },
  )
  async status(request: RestRequest<StatusParameters>): Promise<object> {
    const { repository = '_all', snapshot = '_current' } = request.path;
    const asked = {
      repository,
      names: snapshot.split(','),
      ignoreUnavailable: request.query.ignore_unavailable,
    };
    const statuses = await this.controller.submit(GetSnapshotStatus, asked, askerOf(request));
    const view = { now: this.clock.now(), human: request.common.human };
    return { snapshots: statuses.map((status) => renderStatus(status, view)) };
  }

  /** Annal has no system indices, which is what a feature's state would be. */
  @Route('GET /_snapshottable_features', { right: 'manage', query: ClusterManagerTimeout })
  features(): object {
    return { features: [] };
  }
}

function arrange(
  infos: SnapshotInfo[],
  { sort = 'start_time', order, slm_policy_filter: policies }: ListParameters,
): SnapshotInfo[] {
  const keyOf = SORT_KEYS[sort];
  const wanted = infos.filter(({ metadata }) => {
    const policy = metadata?.policy;
    return (
      !policies || (typeof policy === 'string' ? isPicked(policies, policy) : policies.includes('_none'))
    );
  });
  wanted.sort((a, b) => Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b)));
  return order === 'desc' ? wanted.reverse() : wanted;
}
