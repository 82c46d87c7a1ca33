import { setMaxListeners } from 'node:events';
import { Semaphore } from '#actors';
import { AnnalError, isAnnalError } from '#errors';
import {
  checkBlocks,
  indexByUuid,
  indexClosed,
  type IndexMetadata,
  indexNotFound,
  isOpen,
  type MetadataView,
} from '#metadata';
import { timerDelayOf } from '#notation';
import type { ToSearchedShard } from '#protocol';
import { checkQueryForm } from '#query';
import type { ShardClient } from '#shard-client';
import type { Endpoint } from '#transport';
import type { SearchedShard, SearchPlan } from '../search-plan';
import { expiryAmong, isMalformedRequest, searchFailed, type ShardFailure } from './shard-failures';

/** Shards that one search asks at a time by default, so that a search of hundreds leaves room for others. */
const DEFAULT_CONCURRENCY = 16;
/** Milliseconds to wait for a shard that a search may do without: twice as long as a failover should take. */
const PARTIAL_PATIENCE_MS = 10_000;

type ScatterPlan = Pick<SearchPlan, 'shards' | 'allowsPartial' | 'concurrency' | 'cancelAfter'> &
  Partial<Pick<SearchPlan, 'request'>>;

/** The calls of one search to its shards, and the failures among them. */
export class Scatter {
  readonly failures: ShardFailure[] = [];
  private readonly signal?: AbortSignal;
  /** Its rounds go to the same copies, whose caches the first has filled. */
  private readonly turn: number;

  constructor(
    private readonly client: ShardClient,
    private readonly metadata: MetadataView,
    private readonly plan: ScatterPlan,
    signal?: AbortSignal,
  ) {
    this.turn = client.nextTurn();
    const { cancelAfter = -1 } = plan;
    const deadline = cancelAfter < 0 ? undefined : AbortSignal.timeout(timerDelayOf(Math.ceil(cancelAfter)));
    this.signal = signal && deadline ? AbortSignal.any([signal, deadline]) : (signal ?? deadline);
    // Each call in flight listens to it, which Node would take for a leak.
    if (this.signal) setMaxListeners(0, this.signal);
  }

  /** A stored plan may name an index that has since been deleted, closed or blocked. */
  indexOf({ uuid, subject }: SearchedShard): IndexMetadata {
    const index = indexByUuid(this.metadata.current, uuid);
    if (!index) throw indexNotFound(subject.index);
    if (!isOpen(index)) throw indexClosed(index);
    checkBlocks(this.metadata.current, [index], 'read');
    return index;
  }

  /**
   * Calls each of `shards`, and hands the answers to `take` as they come. A shard that fails is noted in `failures`.
   * Throws `search_phase_execution_exception` if that leaves no shard, or the search cannot do without it.
   */
  async round<Request, Response>(
    phase: string,
    shards: readonly SearchedShard[],
    endpoint: Endpoint<ToSearchedShard<Request>, Response>,
    requestFor: (shard: SearchedShard) => NoInfer<Request>,
    take: (response: Response, shard: SearchedShard) => void,
  ): Promise<void> {
    const { allowsPartial, concurrency = DEFAULT_CONCURRENCY } = this.plan;
    const options = {
      signal: this.signal,
      patienceMs: allowsPartial ? PARTIAL_PATIENCE_MS : undefined,
      turn: this.turn,
      failsIfLost: true,
    };
    const ask = async (shard: SearchedShard): Promise<void> => {
      const request = Object.assign({}, requestFor(shard), { asOf: shard.asOf });
      let response: Response;
      try {
        response = await this.client.read(this.indexOf(shard), shard.subject.shard, endpoint, request, {
          preference: shard.preference,
          ...options,
        });
      } catch (error) {
        return this.note(shard, error);
      }
      take(response, shard);
    };
    if (shards.length === 1) await ask(shards[0]);
    else {
      const slots = new Semaphore(concurrency);
      await Promise.all(shards.map((shard) => slots.run(() => ask(shard))));
    }
    if (this.failures.length > 0) this.checkFailures(phase);
  }

  private note({ uuid, subject: { index, shard } }: SearchedShard, error: unknown): void {
    if (this.signal?.aborted) throw cancellationOf(this.signal);
    if (!isAnnalError(error)) throw error;
    const reason = AnnalError.describe(error);
    if (isMalformedRequest(reason)) throw error;
    if (reason.type === 'query_shard_exception') Object.assign(reason, { index, index_uuid: uuid });
    const node = indexByUuid(this.metadata.current, uuid)?.primaries[shard] ?? null;
    this.failures.push({ shard, index, node, reason });
  }

  private checkFailures(phase: string): void {
    const { failures, plan } = this;
    if (plan.request) checkQueryForm(plan.request.query);
    const expiry = expiryAmong(failures);
    if (expiry) throw expiry;
    failures.sort((a, b) => a.index.localeCompare(b.index) || a.shard - b.shard);
    if (failures.length === plan.shards.length) throw searchFailed(phase, 'all shards failed', failures);
    if (!plan.allowsPartial)
      throw searchFailed(phase, 'some shards failed, and partial results are not allowed', failures);
  }
}

function cancellationOf({ reason }: AbortSignal): AnnalError {
  if (isAnnalError(reason)) return reason;
  return new AnnalError('task_cancelled_exception', 'the search ran past its [cancel_after_time_interval]');
}
