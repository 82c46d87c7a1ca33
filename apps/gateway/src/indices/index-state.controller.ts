import { Controller } from '@nestjs/common';
import { type MetadataEvent, MetadataView } from '#metadata';
import { askerOf, ControllerClient } from '../cluster/controller-client';
import { parseShardCount } from '../cluster/health-waits';
import { IndicesParameters, type RestRequest, Route, Timeouts } from '../http';
import { TaskRegistry } from '../tasks/task-registry';
import { ActiveShardsParameters, BackgroundParameters, ShardWait } from './shard-wait';
import { targetOf } from './target';

@Controller()
export class IndexStateController {
  constructor(
    private readonly controller: ControllerClient,
    private readonly metadata: MetadataView,
    private readonly tasks: TaskRegistry,
  ) {}

  @Route('POST /{index}/_open', { right: 'manage', query: [IndicesParameters, BackgroundParameters] })
  async open(request: RestRequest<IndicesParameters & BackgroundParameters>): Promise<object> {
    const wait = new ShardWait(request);
    const target = targetOf(request, { expandWildcards: ['closed'] });
    const work = async () => {
      const { event, acknowledged } = await this.controller.execute(
        { type: 'open_indices', target },
        wait.asker,
      );
      return wait.answer(acknowledged, this.metadata, changedBy(event));
    };
    const task = { action: 'indices:admin/open', describe: () => `open indices [${request.path.index}]` };
    return wait.isTask ? this.tasks.start(task, request, work) : work();
  }

  /** It waits for the shards whatever `wait_for_active_shards` says, since only then is no write still to come. */
  @Route('POST /{index}/_close', { right: 'manage', query: [IndicesParameters, ActiveShardsParameters] })
  async close(request: RestRequest<IndicesParameters & ActiveShardsParameters>): Promise<object> {
    const { wait_for_active_shards: copies = 'all' } = request.query;
    // Older Elasticsearch clients send this word for the default.
    if (copies !== 'index-setting') parseShardCount(copies);
    const { event, acknowledged } = await this.controller.execute(
      { type: 'close_indices', target: targetOf(request) },
      askerOf(request),
    );
    const indices = new Map(changedBy(event).map((name) => [name, { closed: true }]));
    return { acknowledged, shards_acknowledged: acknowledged && indices.size > 0, indices };
  }

  @Route('PUT /{index}/_block/{block}', { right: 'manage', query: [IndicesParameters, Timeouts] })
  async block(request: RestRequest<IndicesParameters & Timeouts>): Promise<object> {
    const { block } = request.path;
    const { event, acknowledged } = await this.controller.execute(
      { type: 'add_block', target: targetOf(request), block },
      askerOf(request),
    );
    const indices = changedBy(event).map((name) => ({ name, blocked: true }));
    return { acknowledged, shards_acknowledged: acknowledged && indices.length > 0, indices };
  }
}

function changedBy(event: MetadataEvent | undefined): string[] {
  return event && 'indices' in event ? event.indices.map(({ index }) => index) : [];
}
