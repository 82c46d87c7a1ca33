import { Controller, Inject } from '@nestjs/common';
import { invalidRequest } from '#errors';
import type { Clock } from '#events';
import { checkBlocks, MetadataView, resolveIndices } from '#metadata';
import { CLOCK } from '#platform';
import { FlushShard, GetShardTime, MergeShard } from '#protocol';
import { Flag, indicesOptionsOf, IndicesParameters, Integer, Reply, type RestRequest, Route } from '../http';
import { TaskRegistry } from '../tasks/task-registry';
import type { FoundIndices } from './index-finder';
import { type Broadcast, ShardBroadcast } from './shard-broadcast';

/** A flush always waits for one that is under way, and writes whatever there is. */
class FlushParameters extends IndicesParameters {
  @Flag() force?: boolean;
  @Flag() wait_if_ongoing?: boolean;
}

class MergeParameters extends IndicesParameters {
  @Integer({ min: -1 }) max_num_segments?: number;
  /** Every merge moves superseded versions out of the latest segments, and none deletes them. */
  @Flag() only_expunge_deletes?: boolean;
  /** A merge always flushes. */
  @Flag() flush?: boolean;
  @Flag() primary_only?: boolean;
  @Flag() wait_for_completion?: boolean;
}

@Controller()
export class MaintenanceController {
  constructor(
    private readonly metadata: MetadataView,
    private readonly broadcast: ShardBroadcast,
    private readonly tasks: TaskRegistry,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  /** Acknowledged writes are searchable already, so this only finds out whether the shards are there. */
  @Route(['GET|POST /_refresh', 'GET|POST /{index}/_refresh'], { right: 'write', query: IndicesParameters })
  async refresh(request: RestRequest<IndicesParameters>): Promise<Reply> {
    return replyTo(await this.broadcast.send(await this.openIndices(request), GetShardTime, {}, 'copies'));
  }

  @Route(['GET|POST /_flush', 'GET|POST /{index}/_flush'], { right: 'manage', query: FlushParameters })
  async flush(request: RestRequest<FlushParameters>): Promise<Reply> {
    if (request.query.force && request.query.wait_if_ongoing === false) {
      throw invalidRequest('wait_if_ongoing must be true for a force flush');
    }
    return replyTo(await this.broadcast.send(await this.openIndices(request), FlushShard, {}, 'copies'));
  }

  @Route(['POST /_forcemerge', 'POST /{index}/_forcemerge'], { right: 'manage', query: MergeParameters })
  async merge(request: RestRequest<MergeParameters>): Promise<object> {
    const { max_num_segments: segments = -1, wait_for_completion: waits = true } = request.query;
    if (segments === 0) throw invalidRequest('[max_num_segments] must be at least 1');
    const task = { action: 'indices:admin/forcemerge', describe: () => describeMerge(request) };
    const work = async () => {
      const found = await this.openIndices(request);
      checkBlocks(found.metadata, found.indices, 'metadata_write');
      const reach = request.query.primary_only ? 'primaries' : 'copies';
      return this.broadcast.send(
        found,
        MergeShard,
        { maxSegments: segments < 0 ? undefined : segments },
        reach,
      );
    };
    if (waits) return replyTo(await this.tasks.run(task, request, work));
    return this.tasks.start(task, request, async () => replyTo(await work()).body);
  }

  private async openIndices({ path, query }: RestRequest<IndicesParameters>): Promise<FoundIndices> {
    const metadata = await this.metadata.fresh();
    return {
      metadata,
      indices: resolveIndices(metadata, path.index, indicesOptionsOf(query, this.clock.now())),
    };
  }
}

function replyTo({ status, summary }: Broadcast<unknown>): Reply {
  return new Reply(status, { _shards: summary });
}

/** In OpenSearch's form, since tools find a running merge by it. */
function describeMerge({ path, query }: RestRequest<MergeParameters>): string {
  const { max_num_segments = -1, only_expunge_deletes = false, flush = true, primary_only = false } = query;
  return (
    `Force-merge indices [${path.index ?? ''}], maxSegments[${max_num_segments}], ` +
    `onlyExpungeDeletes[${only_expunge_deletes}], flush[${flush}], primaryOnly[${primary_only}]`
  );
}
