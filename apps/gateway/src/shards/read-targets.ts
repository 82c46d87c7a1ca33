import { Inject, Injectable } from '@nestjs/common';
import { parseMoment } from '#dates';
import { illegalArgument } from '#errors';
import { type Clock, formatMicros, type Micros } from '#events';
import type { Long } from '#json';
import {
  type ClusterMetadata,
  type DocumentTarget,
  type Expression,
  MetadataView,
  type ReadTarget,
  resolveForGet,
  resolveForRead,
} from '#metadata';
import { CLOCK } from '#platform';
import { GetNodeStatus } from '#protocol';
import { askNodes } from '#shard-client';
import { Bus } from '#transport';
import { checkHistoryRight, checkPastQueries } from '../access/past-queries';
import { indicesOptionsOf, type IndicesParameters } from '../http';

/** Milliseconds to wait for a node's time. One that is away must not hold up the refusal of a future time. */
const NODE_TIME_TIMEOUT_MS = 2000;

export interface ReadParameters extends IndicesParameters {
  routing?: string;
  as_of?: string;
  /** Set if the read is of a version by its number. */
  at_version?: Long;
}

/** Finds what a read covers, against fresh metadata. A target's `asOf` is from its selector or from `as_of`. */
@Injectable()
export class ReadTargets {
  /** The latest time that a node is known to have reached. */
  private reached: Micros = 0;

  constructor(
    private readonly metadata: MetadataView,
    private readonly bus: Bus,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  /** For a search. Pass `now` where several reads are to agree on it. */
  async resolve(expression: Expression, query: ReadParameters, now?: Micros): Promise<ReadTarget[]> {
    const metadata = await this.metadata.fresh();
    now ??= this.clock.now();
    const options = { ...indicesOptionsOf(query, now), routing: query.routing };
    const asOf = query.as_of === undefined ? undefined : await this.pastMoment(query.as_of, now);
    const targets = resolveForRead(metadata, expression, options);
    if (metadata.clearance) for (const target of targets) checkPast(metadata, target, query);
    for (const target of targets) if (target.asOf !== undefined) await this.refuseFuture(target.asOf);
    return asOf === undefined ? targets : targets.map((target) => at(target, asOf));
  }

  /** For a read by id. */
  async resolveOne(name: string, query: ReadParameters, now?: Micros): Promise<DocumentTarget> {
    const metadata = await this.metadata.fresh();
    now ??= this.clock.now();
    const target = resolveForGet(metadata, name, { now, routing: query.routing });
    checkPast(metadata, target, query);
    if (target.asOf !== undefined) await this.refuseFuture(target.asOf);
    return query.as_of === undefined ? target : at(target, await this.pastMoment(query.as_of, now));
  }

  /** Refuses a request with an `ever` query, unless its key may read the history of all these indices. */
  checkQueries(request: unknown, indices: Iterable<string>): void {
    checkPastQueries(this.metadata.current, request, indices);
  }

  /** Reads a date, epoch milliseconds or date math, and refuses a time in the future. */
  async pastMoment(text: string, now = this.clock.now()): Promise<Micros> {
    const moment = parseMoment(text, now);
    await this.refuseFuture(moment);
    return moment;
  }

  /** A shard may stamp ahead of this clock, and a time that Annal has returned never counts as future. */
  private async refuseFuture(time: Micros): Promise<void> {
    if (time <= Math.max(this.clock.now(), this.reached, this.metadata.current.time)) return;
    await this.askNodesForTime();
    if (time <= this.reached) return;
    const named = Number.isSafeInteger(time) ? `[${formatMicros(time)}]` : 'the time';
    const now = formatMicros(this.clock.now());
    throw illegalArgument(`${named} is in the future; a read can be as of [${now}] or earlier`);
  }

  private async askNodesForTime(): Promise<void> {
    const { nodes, version: metadataVersion } = this.metadata.current;
    const answers = await askNodes(
      this.bus,
      nodes.keys(),
      GetNodeStatus,
      { metadataVersion },
      NODE_TIME_TIMEOUT_MS,
    );
    for (const [, { time }] of answers) this.reached = Math.max(this.reached, time);
  }
}

function checkPast(
  metadata: ClusterMetadata,
  target: Omit<ReadTarget, 'routing'>,
  query: ReadParameters,
): void {
  const { index, history, asOf, filter } = target;
  if (history || (asOf ?? query.as_of ?? query.at_version) !== undefined)
    checkHistoryRight(metadata, index.name);
  if (filter) checkPastQueries(metadata, filter, [index.name]);
}

function at<Target extends DocumentTarget | ReadTarget>(target: Target, asOf: Micros): Target {
  if (target.asOf === undefined || target.asOf === asOf) return { ...target, asOf };
  throw illegalArgument(
    `[as_of] and the selector on [${target.index.name}] name different times; give only one of them`,
  );
}
