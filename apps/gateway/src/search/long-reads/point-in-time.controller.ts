import { Controller } from '@nestjs/common';
import { invalidRequest } from '#errors';
import {
  Duration,
  Flag,
  List,
  Reply,
  Required,
  type RestRequest,
  Route,
  Text,
  Unsupported,
} from '../../http';
import { renderShards } from '../rounds/shard-failures';
import { TargetParameters } from '../search-shapes';
import { PointsInTime } from './points-in-time';

class OpeningParameters extends TargetParameters {
  @Required() @Duration() keep_alive!: number;
}

class CreateParameters extends OpeningParameters {
  @Flag() allow_partial_pit_creation = true;
}

class OpenParameters extends OpeningParameters {
  @Flag() allow_partial_search_results = false;
}

class OpenBody {
  @Unsupported() index_filter?: never;
}

class DeleteBody {
  @Required() @List() pit_id!: string[];
}

class CloseBody {
  @Required() @Text() id!: string;
}

/** OpenSearch's routes for points in time, and then Elasticsearch's. An id from either works with both. */
@Controller()
export class PointInTimeController {
  constructor(private readonly points: PointsInTime) {}

  @Route('POST /{index}/_search/point_in_time', { right: 'read', query: CreateParameters, body: OpenBody })
  async create({ path, query }: RestRequest<CreateParameters, OpenBody>): Promise<object> {
    const opening = {
      keepAlive: query.keep_alive,
      allowsPartial: query.allow_partial_pit_creation,
      breaksTies: false,
    };
    const { lease, tally } = await this.points.open(path.index, query, opening);
    return { pit_id: lease.id, _shards: renderShards(tally), creation_time: lease.value.createdAt };
  }

  @Route('GET /_search/point_in_time/_all', { right: 'manage' })
  async list(): Promise<object> {
    const leases = await this.points.list();
    return {
      pits: leases.map(({ id, value }) => ({
        pit_id: id,
        creation_time: value.createdAt,
        keep_alive: value.keepAlive,
      })),
    };
  }

  @Route('DELETE /_search/point_in_time', { right: 'read', scope: 'indices', body: DeleteBody })
  delete({ body }: RestRequest<object, DeleteBody>): Promise<object> {
    if (body.pit_id.length === 0) throw invalidRequest('[pit_id] names no point in time');
    return this.deleteEach(body.pit_id);
  }

  @Route('DELETE /_search/point_in_time/_all', { right: 'manage' })
  async deleteAll(): Promise<object> {
    return this.deleteEach((await this.points.list()).map(({ id }) => id));
  }

  @Route('POST /{index}/_pit', { right: 'read', query: OpenParameters, body: OpenBody })
  async open({ path, query }: RestRequest<OpenParameters, OpenBody>): Promise<object> {
    const opening = {
      keepAlive: query.keep_alive,
      allowsPartial: query.allow_partial_search_results,
      breaksTies: true,
    };
    const { lease, tally } = await this.points.open(path.index, query, opening);
    return { id: lease.id, _shards: renderShards(tally) };
  }

  @Route('DELETE /_pit', { right: 'read', scope: 'indices', body: CloseBody })
  async close({ body }: RestRequest<object, CloseBody>): Promise<Reply> {
    const point = await this.points.close(body.id);
    return new Reply(point ? 200 : 404, { succeeded: true, num_freed: point?.shards.length ?? 0 });
  }

  /** As in OpenSearch, deleting one that is gone already succeeds. */
  private async deleteEach(ids: string[]): Promise<object> {
    for (const id of ids) await this.points.close(id);
    return { pits: ids.map((id) => ({ successful: true, pit_id: id })) };
  }
}
