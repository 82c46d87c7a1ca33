import { Readable } from 'node:stream';
import { Controller, Inject } from '@nestjs/common';
import { partialMark } from '#audit';
import { parseMoment } from '#dates';
import { illegalArgument } from '#errors';
import { type Clock, formatMicros } from '#events';
import { checkNotExpired, horizonOf } from '#metadata';
import { CLOCK } from '#platform';
import { ShardClient } from '#shard-client';
import { Flag, Reply, type RestRequest, Route, Text } from '../http';
import { AuditTargets } from './audit-targets';
import { checkpointOf } from './audited-trees';
import { Signer } from './signer';
import { Trail, type TrailSpan } from './trail';

class TrailParameters {
  @Text() from?: string;
  @Text() to?: string;
  @Text() id?: string;
  @Flag() follow?: boolean;
}

@Controller()
export class TrailController {
  constructor(
    private readonly targets: AuditTargets,
    private readonly shards: ShardClient,
    private readonly signer: Signer,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  @Route('GET /{index}/_audit/trail', { right: 'audit', query: TrailParameters })
  async trail({ path, query, signal }: RestRequest<TrailParameters>): Promise<Reply> {
    const { from, to, id, follow } = query;
    const trees = await this.targets.resolve(path.index);
    const span = this.spanOf(query);
    const horizon = horizonOf(trees.index);
    checkNotExpired(horizon, span.from ?? span.to);
    const earliestTime = horizon > 0 && from === undefined ? formatMicros(horizon) : undefined;
    const mark = partialMark({ from, to, id }, earliestTime);
    const trail = new Trail(this.shards, trees.index, span);
    // An expired event stands as its hash, but has no id to be found by. A trail with no end must say so at its start.
    if (follow)
      return streamed(trail.follow(signal), { first: earliestTime && id !== undefined ? mark : '' });
    if ((from ?? to ?? id) !== undefined) return streamed(trail.upTo(await trail.sizes()), { last: mark });
    const checkpoint = await checkpointOf(trees, this.signer);
    return streamed(trail.upTo(checkpoint.shards.map(({ size }) => size)), {
      last: `${JSON.stringify(checkpoint)}\n`,
    });
  }

  private spanOf(query: TrailParameters): TrailSpan {
    const now = this.clock.now();
    const [from, to] = [query.from, query.to].map((text) =>
      text === undefined ? undefined : parseMoment(text, now),
    );
    if (query.follow && to !== undefined)
      throw illegalArgument('a trail that is followed has no end; leave out [to] or [follow]');
    if (from !== undefined && to !== undefined && from > to)
      throw illegalArgument(`[from] must not be after [to], but they are [${query.from}] and [${query.to}]`);
    return { from, to, id: query.id };
  }
}

/** A failure on the way breaks the connection, so a client cannot take a part for the whole. */
function streamed(events: AsyncIterable<string>, { first = '', last = '' }): Reply {
  async function* chunks(): AsyncIterable<string> {
    if (first) yield first;
    yield* events;
    yield last;
  }
  return Reply.content(Readable.from(chunks(), { objectMode: false }), 'application/x-ndjson');
}
