import { Controller } from '@nestjs/common';
import { AnnalError } from '#errors';
import {
  type ClusterMetadata,
  contentOf,
  type DataStreamAction,
  type Health,
  indexHealthOf,
  indexTemplateFor,
  type NamedDataStream,
  totalHealth,
} from '#metadata';
import { ControllerClient } from '../cluster/controller-client';
import { ShardStates } from '../cluster/shard-states';
import { Nested, NestedList, Required, type RestRequest, Route, Text, Timeouts } from '../http';
import {
  DataStreamFinder,
  DataStreamParameters,
  type DataStreamRequest,
  dataStreamTargetOf,
} from './data-stream-finder';
import { renderLifecycle } from './lifecycle-body';

class BackingIndexBody {
  @Required() @Text() data_stream!: string;
  @Required() @Text() index!: string;
}

class ActionBody {
  @Nested(BackingIndexBody) add_backing_index?: BackingIndexBody;
  @Nested(BackingIndexBody) remove_backing_index?: BackingIndexBody;
}

class ModifyBody {
  @Required() @NestedList(ActionBody) actions!: ActionBody[];
}

/** Some clients send `{}`. */
class EmptyBody {}

@Controller()
export class DataStreamsController {
  constructor(
    private readonly controller: ControllerClient,
    private readonly finder: DataStreamFinder,
    private readonly shards: ShardStates,
  ) {}

  @Route('PUT /_data_stream/{name}', { right: 'manage', scope: 'indices', query: Timeouts, body: EmptyBody })
  create(request: RestRequest<Timeouts, EmptyBody>): Promise<object> {
    return this.controller.acknowledge({ type: 'create_data_stream', name: request.path.name }, request);
  }

  @Route(['GET /_data_stream', 'GET /_data_stream/{name}'], {
    right: 'read',
    scope: 'indices',
    query: DataStreamParameters,
  })
  async get(request: DataStreamRequest): Promise<object> {
    const { metadata, streams } = await this.finder.find(request);
    const reports = await this.shards.survey(metadata);
    const healthOf = ({ indices }: NamedDataStream) =>
      totalHealth(indices.map((index) => indexHealthOf(metadata, index, reports)));
    return { data_streams: streams.map((stream) => render(metadata, stream, healthOf(stream))) };
  }

  @Route('DELETE /_data_stream/{name}', { right: 'manage', scope: 'indices', query: DataStreamParameters })
  delete(request: DataStreamRequest): Promise<object> {
    return this.controller.acknowledge(
      { type: 'delete_data_streams', streams: dataStreamTargetOf(request) },
      request,
    );
  }

  @Route('POST /_data_stream/_migrate/{name}', { right: 'manage', scope: 'indices', query: Timeouts })
  migrate(request: RestRequest<Timeouts>): Promise<object> {
    return this.controller.acknowledge({ type: 'migrate_alias', name: request.path.name }, request);
  }

  @Route('POST /_data_stream/_modify', {
    right: 'manage',
    scope: 'indices',
    query: Timeouts,
    body: ModifyBody,
    bodyRequired: true,
  })
  modify(request: RestRequest<Timeouts, ModifyBody>): Promise<object> {
    const actions = request.body.actions.map(actionOf);
    return this.controller.acknowledge({ type: 'modify_data_streams', actions }, request);
  }
}

function actionOf({ add_backing_index: add, remove_backing_index: remove }: ActionBody): DataStreamAction {
  const body = add ?? remove;
  if (!body || (add && remove)) {
    const reason =
      'each of the [actions] must be exactly one of [add_backing_index] and [remove_backing_index]';
    throw new AnnalError('x_content_parse_exception', reason);
  }
  return {
    action: add ? 'add_backing_index' : 'remove_backing_index',
    dataStream: body.data_stream,
    index: body.index,
  };
}

function render(
  metadata: ClusterMetadata,
  { name, indices, dataStream }: NamedDataStream,
  health: Health,
): object {
  const winner = indexTemplateFor(metadata, name);
  return {
    name,
    timestamp_field: { name: dataStream.timestampField },
    indices: indices.map((index) => ({ index_name: index.name, index_uuid: index.uuid })),
    generation: dataStream.generation,
    status: health.status.toUpperCase(),
    template: winner?.name,
    _meta: winner?.template._meta,
    ilm_policy: winner && contentOf(metadata, winner.template).settings?.['index.lifecycle.name'],
    lifecycle: renderLifecycle(dataStream.lifecycle),
    hidden: dataStream.hidden || undefined,
  };
}
