import { Inject, Injectable } from '@nestjs/common';
import { illegalArgument, invalidRequest } from '#errors';
import type { Clock, Micros } from '#events';
import { type Expression, MetadataView } from '#metadata';
import { CLOCK } from '#platform';
import { type SearchRequest, withTiebreaker } from '#search';
import { ReadTargets } from '../../shards/read-targets';
import { SearchRunner } from '../rounds/search-runner';
import { contextMissing, type ShardTally } from '../rounds/shard-failures';
import type { SearchedShard, SearchScope } from '../search-plan';
import type { TargetParameters } from '../search-shapes';
import { commonTimeOf, searchedShardsOf } from '../searched-shards';
import { isLeaseId, type Lease, Leases } from './leases';

const KEEP_ALIVE_LIMIT = 'point_in_time.max_keep_alive';
/** The part of its keep-alive by which a renewal goes further than it must, so that most searches store nothing. */
const RENEWAL_MARGIN = 0.1;
const FIXED_AT_CREATION = [
  'routing',
  'preference',
  'as_of',
  'ignore_unavailable',
  'allow_no_indices',
  'expand_wildcards',
] as const;

export interface PointInTime {
  shards: SearchedShard[];
  /** The time that it shows. */
  asOf: Micros;
  /** Epoch milliseconds. */
  createdAt: number;
  /** The longest that has been asked for, in milliseconds. */
  keepAlive: number;
  /** Whether sorts end with `_shard_doc` unasked, as Elasticsearch's clients expect. */
  breaksTies: boolean;
}

export interface Opening extends Pick<PointInTime, 'keepAlive' | 'breaksTies'> {
  allowsPartial: boolean;
}

/** A point in time is a list of shards with a time for each. It holds no file open and keeps no merge from running. */
@Injectable()
export class PointsInTime {
  constructor(
    private readonly leases: Leases,
    private readonly targets: ReadTargets,
    private readonly runner: SearchRunner,
    private readonly metadata: MetadataView,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  async open(
    expression: Expression,
    parameters: TargetParameters,
    { allowsPartial, keepAlive, breaksTies }: Opening,
  ): Promise<{ lease: Lease<PointInTime>; tally: ShardTally }> {
    this.leases.checkKeepAlive(keepAlive, KEEP_ALIVE_LIMIT);
    const targets = await this.targets.resolve(expression, parameters);
    const { shards, tally } = await this.runner.pin({
      shards: searchedShardsOf(targets, parameters.preference),
      allowsPartial,
    });
    const asOf = commonTimeOf(targets) ?? this.clock.now();
    const point = { shards, asOf, createdAt: this.leases.now, keepAlive, breaksTies };
    return { lease: await this.leases.create('pit', point, keepAlive), tally };
  }

  /** What a search with a `pit` reads. */
  async scopeOf(
    expression: Expression,
    request: SearchRequest,
    parameters: TargetParameters,
  ): Promise<SearchScope> {
    const fixed = expression?.length
      ? 'indices'
      : FIXED_AT_CREATION.find((name) => parameters[name] !== undefined);
    if (fixed) throw invalidRequest(`[${fixed}] cannot be used with a point in time, which has its own`);
    const [point] = await Promise.all([this.use(request.pit!), this.metadata.fresh()]);
    return {
      request: point.breaksTies ? withTiebreaker(request) : request,
      shards: point.shards,
      asOf: point.asOf,
    };
  }

  /** Oldest first. */
  async list(): Promise<Lease<PointInTime>[]> {
    const all: Lease<PointInTime>[] = [];
    for await (const lease of this.leases.list<PointInTime>('pit')) all.push(lease);
    return all.sort((a, b) => a.value.createdAt - b.value.createdAt);
  }

  /** Gives the point in time, if it was still open. */
  async close(id: string): Promise<PointInTime | undefined> {
    const lease = await this.leases.inspect<PointInTime>('pit', checked(id));
    await this.leases.remove('pit', id);
    return lease?.value;
  }

  /** Each use renews the lease. */
  private async use({ id, keepAlive: asked }: NonNullable<SearchRequest['pit']>): Promise<PointInTime> {
    if (asked !== undefined) this.leases.checkKeepAlive(asked, KEEP_ALIVE_LIMIT);
    const lease = await this.leases.update<PointInTime>('pit', checked(id), (current) => {
      const keepAlive = Math.max(current.value.keepAlive, asked ?? 0);
      const due = this.leases.now + keepAlive;
      if (current.expiresAt >= due) return current;
      return {
        ...current,
        expiresAt: due + keepAlive * RENEWAL_MARGIN,
        value: { ...current.value, keepAlive },
      };
    });
    if (!lease) throw contextMissing('the point in time has expired or been deleted; create another');
    return lease.value;
  }
}

function checked(id: string): string {
  if (isLeaseId(id)) return id;
  throw illegalArgument('the id of the point in time is not valid; send it as it was returned');
}
