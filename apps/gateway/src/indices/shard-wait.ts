import { type MetadataView, shardsOf } from '#metadata';
import { awaitActiveCopies, type CopyCount, defaultCopyCountOf } from '#shard-client';
import { type Asker, askerOf, millisecondsToWait } from '../cluster/controller-client';
import { parseShardCount } from '../cluster/health-waits';
import { Duration, Flag, type RestRequest, Text, Timeouts } from '../http';

/** Milliseconds that a task waits for its shards by default: an hour, as in OpenSearch. */
const TASK_TIMEOUT_MS = 3_600_000;

export class ActiveShardsParameters extends Timeouts {
  @Text() wait_for_active_shards?: string;
}

/** For a request that can run as a task. */
export class BackgroundParameters extends ActiveShardsParameters {
  @Flag() wait_for_completion?: boolean;
  @Duration() task_execution_timeout?: number;
}

/** How a request that starts shards waits for them. */
export class ShardWait {
  private readonly copies?: CopyCount;
  readonly isTask: boolean;
  readonly asker: Asker;

  constructor(request: RestRequest<BackgroundParameters, unknown>) {
    const { wait_for_active_shards: copies, task_execution_timeout: timeout = TASK_TIMEOUT_MS } =
      request.query;
    this.copies = copies === undefined ? undefined : parseShardCount(copies);
    this.isTask = request.query.wait_for_completion === false;
    this.asker = {
      ...askerOf(request),
      ...(this.copies === 0 && { timeout: 0 }),
      ...(this.isTask && { timeout }),
    };
  }

  /** `acknowledged` says whether the primaries have started. Any replicas that are asked for are waited for here. */
  async answer(acknowledged: boolean, view: MetadataView, names: string[]): Promise<object> {
    if (this.copies === 0) return { acknowledged: true, shards_acknowledged: true };
    if (!acknowledged) return { acknowledged, shards_acknowledged: false };
    const { indices } = await view.fresh();
    const waits = names
      .flatMap((name) => indices.get(name) ?? [])
      .map((index) => {
        const wait = { index, shards: shardsOf(index), count: this.copies ?? defaultCopyCountOf(index) };
        return awaitActiveCopies(view, wait, millisecondsToWait(this.asker.timeout));
      });
    return { acknowledged, shards_acknowledged: (await Promise.all(waits)).every(Boolean) };
  }
}
