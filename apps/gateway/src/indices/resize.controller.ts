import { Controller } from '@nestjs/common';
import { illegalArgument } from '#errors';
import type { JsonObject } from '#json';
import { type MetadataEvent, MetadataView, type ResizeOrder } from '#metadata';
import { parseByteSize } from '#notation';
import { Resize } from '#protocol';
import { ControllerClient } from '../cluster/controller-client';
import { Flag, ObjectValue, type RestRequest, Route, Text } from '../http';
import { ReadTargets } from '../shards/read-targets';
import { TaskRegistry } from '../tasks/task-registry';
import { indexRequestOf } from './index-request';
import { BackgroundParameters, ShardWait } from './shard-wait';

class ResizeParameters extends BackgroundParameters {
  @Flag() copy_settings?: boolean;
  @Text() as_of?: string;
}

class CloneBody {
  @ObjectValue() settings?: JsonObject;
  @ObjectValue() aliases?: JsonObject;
}

class ShrinkBody extends CloneBody {
  @Text() max_shard_size?: string;
  /** Elasticsearch's name for the same. */
  @Text() max_primary_shard_size?: string;
}

type ResizeRequest = RestRequest<ResizeParameters, ShrinkBody>;

@Controller()
export class ResizeController {
  constructor(
    private readonly controller: ControllerClient,
    private readonly metadata: MetadataView,
    private readonly targets: ReadTargets,
    private readonly tasks: TaskRegistry,
  ) {}

  @Route('PUT|POST /{index}/_shrink/{target}', { right: 'manage', query: ResizeParameters, body: ShrinkBody })
  shrink(request: ResizeRequest): Promise<object> {
    return this.resize('shrink', request);
  }

  @Route('PUT|POST /{index}/_clone/{target}', { right: 'manage', query: ResizeParameters, body: CloneBody })
  clone(request: ResizeRequest): Promise<object> {
    return this.resize('clone', request);
  }

  private async resize(kind: ResizeOrder['kind'], request: ResizeRequest): Promise<object> {
    const { path, query, body } = request;
    if (query.copy_settings === false)
      throw illegalArgument('[copy_settings] cannot be false: settings are always copied');
    const { settings, aliases } = indexRequestOf(body);
    const asOf = query.as_of === undefined ? undefined : await this.targets.pastMoment(query.as_of);
    const maxShardBytes = maxShardBytesOf(body);
    if (maxShardBytes !== undefined && settings?.['index.number_of_shards'] !== undefined) {
      throw illegalArgument('give either [max_shard_size] or [index.number_of_shards], not both');
    }
    const order = { kind, source: path.index, newIndex: path.target, settings, aliases, asOf, maxShardBytes };
    const wait = new ShardWait(request);
    const run = async (): Promise<object> => {
      const { event, acknowledged } = await this.controller.submit(Resize, { request: order }, wait.asker);
      const { index } = event as MetadataEvent<'index_created'>;
      return {
        ...(await wait.answer(acknowledged, this.metadata, [index])),
        acknowledged: true,
        index,
      };
    };
    const describe = (): string => `${kind} from [${path.index}] to [${path.target}]`;
    return wait.isTask ? this.tasks.start({ action: 'indices:admin/resize', describe }, request, run) : run();
  }
}

function maxShardBytesOf(body: ShrinkBody): number | undefined {
  if (body.max_shard_size !== undefined && body.max_primary_shard_size !== undefined) {
    throw illegalArgument('give either [max_shard_size] or [max_primary_shard_size], not both');
  }
  const size = body.max_shard_size ?? body.max_primary_shard_size;
  const bytes = size === undefined ? undefined : parseByteSize(size, 'max_shard_size');
  if (bytes !== undefined && bytes <= 0) throw illegalArgument('[max_shard_size] must be more than 0');
  return bytes;
}
