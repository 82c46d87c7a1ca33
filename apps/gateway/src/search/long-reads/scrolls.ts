import { Injectable } from '@nestjs/common';
import { illegalArgument, invalidRequest } from '#errors';
import { type Expression, indexByUuid, MetadataView } from '#metadata';
import { type HitList, type Position, type SearchRequest } from '#search';
import type { SearchOutcome } from '../rounds/search-outcome';
import { SearchRunner } from '../rounds/search-runner';
import { contextMissing } from '../rounds/shard-failures';
import type { SearchPlan } from '../search-plan';
import { SearchPlanner } from '../search-planner';
import type { RunParameters } from '../search-shapes';
import { continuationOf } from './continuation';
import { isLeaseId, type Lease, Leases } from './leases';

const KEEP_ALIVE_LIMIT = 'search.max_keep_alive';

interface Scroll {
  plan: SearchPlan;
  total: HitList['total'];
  /** Milliseconds that each request adds to its life. */
  keepAlive: number;
  /** The number of the last page served, from 0. */
  page: number;
  /** Where that page began and ended. Unset: at the start. */
  start?: Position;
  end?: Position;
}

export interface ScrollPage {
  scrollId: string;
  outcome: SearchOutcome;
}

/**
 * A scroll is a plan fixed in time and a position. Its id carries the number of the page that it came with. A client
 * that lost a response sends the id before the newest, and gets that page again. Any other id gets the next page,
 * since OpenSearch's ids never change and some clients only ever send the first.
 */
@Injectable()
export class Scrolls {
  constructor(
    private readonly leases: Leases,
    private readonly planner: SearchPlanner,
    private readonly runner: SearchRunner,
    private readonly metadata: MetadataView,
  ) {}

  async open(
    expression: Expression,
    request: SearchRequest,
    parameters: RunParameters & { scroll: number },
    signal: AbortSignal,
  ): Promise<ScrollPage> {
    if (request.trackedHits !== Infinity)
      throw invalidRequest('[track_total_hits] cannot be limited in a scroll');
    if (parameters.request_cache) throw invalidRequest('[request_cache] cannot be used in a scroll');
    const keepAlive = parameters.scroll;
    this.leases.checkKeepAlive(keepAlive, KEEP_ALIVE_LIMIT);
    const plan = await this.planner.planScroll(expression, request, parameters);
    // The matches that a time-out left unseen might lie before the position, and never be returned.
    const outcome = await this.runner.run(
      { ...plan, allowsPartial: plan.allowsPartial && !request.timeout },
      { signal },
    );
    const scroll: Scroll = {
      plan: continuationOf(outcome),
      total: outcome.hits.total,
      keepAlive,
      page: 0,
      end: outcome.position,
    };
    return { scrollId: scrollIdOf(await this.leases.create('scroll', scroll, keepAlive)), outcome };
  }

  /** `keepAlive` is in milliseconds, by default the last that was given. */
  async next(scrollId: string, keepAlive: number | undefined, signal: AbortSignal): Promise<ScrollPage> {
    const { id, page } = parseScrollId(scrollId);
    if (keepAlive !== undefined) this.leases.checkKeepAlive(keepAlive, KEEP_ALIVE_LIMIT);
    for (;;) {
      const lease = await this.find(id);
      const scroll = { ...lease.value, keepAlive: keepAlive ?? lease.value.keepAlive };
      const isRepeat = page > 0 && page === scroll.page - 1;
      const start = isRepeat ? scroll.start : scroll.end;
      const outcome = await this.runner.run(scroll.plan, { signal, after: start });
      outcome.hits.total = scroll.total;
      const value = isRepeat
        ? scroll
        : { ...scroll, page: scroll.page + 1, start, end: outcome.position ?? start };
      const saved = await this.leases.save('scroll', {
        ...lease,
        value,
        expiresAt: this.leases.now + scroll.keepAlive,
      });
      if (saved) return { scrollId: scrollIdOf(saved), outcome };
    }
  }

  /** Gives how many shards the scrolls that were still open had, which OpenSearch counts as contexts freed. */
  async clear(scrollIds: readonly string[]): Promise<number> {
    const found: Lease<Scroll>[] = [];
    if (scrollIds.includes('_all'))
      for await (const lease of this.leases.list<Scroll>('scroll')) found.push(lease);
    else {
      for (const id of new Set(scrollIds.map((scrollId) => parseScrollId(scrollId).id))) {
        const lease = await this.leases.inspect<Scroll>('scroll', id);
        if (lease) found.push(lease);
      }
    }
    let freed = 0;
    for (const { id, value } of found)
      if (await this.leases.remove('scroll', id)) freed += Math.max(1, value.plan.shards.length);
    return freed;
  }

  private async find(id: string): Promise<Lease<Scroll>> {
    const [lease, metadata] = await Promise.all([
      this.leases.read<Scroll>('scroll', id),
      this.metadata.fresh(),
    ]);
    if (!lease) throw contextMissing('the scroll has expired or been cleared; start it again');
    const lost = lease.value.plan.shards.find(({ uuid }) => !indexByUuid(metadata, uuid));
    if (lost)
      throw contextMissing(`the index [${lost.subject.index}] has been deleted since the scroll began`);
    return lease;
  }
}

function scrollIdOf({ id, value }: Lease<Scroll>): string {
  return `${id}_${value.page}`;
}

function parseScrollId(scrollId: string): { id: string; page: number } {
  const [, id = '', page] = /^(.+)_(\d{1,15})$/.exec(scrollId) ?? [];
  if (isLeaseId(id)) return { id, page: Number(page) };
  throw illegalArgument('Cannot parse scroll id: send the [_scroll_id] of a response as it is');
}
