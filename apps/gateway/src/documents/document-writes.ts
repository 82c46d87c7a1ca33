import { setImmediate as nextTurn } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import { DocumentWriter, type Operation, type Outcome, TargetResolver } from '#bulk';
import { resolveDateMathName } from '#dates';
import { AnnalError } from '#errors';
import { type Clock, formatMicros } from '#events';
import { RawJson } from '#json';
import { checkCleared, MetadataView } from '#metadata';
import { CLOCK } from '#platform';
import { ShardClient } from '#shard-client';
import { currentCaller } from '../access/caller';
import { ControllerClient } from '../cluster/controller-client';
import { parseShardCount } from '../cluster/health-waits';
import { attributionOf, Reply, type RestRequest } from '../http';
import { keepRefusal } from './document-reads';
import type { WriteParameters } from './write-parameters';
import { statusOfWritten, WriteReport } from './write-report';

type WriteRequest = Pick<RestRequest<WriteParameters>, 'query' | 'headers'>;

/** With more, a bulk lets other requests in after it has been parsed, and again before its answer is worded. */
const MAX_ITEMS_IN_ONE_TURN = 256;

/** Carries out the writes of a request, and words its answer. */
@Injectable()
export class DocumentWrites {
  private readonly writer: DocumentWriter;

  constructor(
    shards: ShardClient,
    controller: ControllerClient,
    private readonly metadata: MetadataView,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {
    // The controller need not wait for the new shards, since each write waits for its own.
    const targets = new TargetResolver(metadata, clock, (name, attribution) =>
      controller.execute({ type: 'auto_create', name }, { ...attribution, timeout: 0 }),
    );
    this.writer = new DocumentWriter(targets, shards);
  }

  /** Throws the operation's failure. */
  async one(operation: Operation, request: WriteRequest): Promise<Reply> {
    const [outcome] = await this.write([operation], request);
    if (outcome.error) throw AnnalError.from(outcome.error);
    const { written, index, routing } = outcome;
    const members = this.reportFor(request).members(operation, outcome);
    const body = new RawJson(`{${members},"_recorded_at":"${formatMicros(written.recordedAt)}"}`);
    if (written.result !== 'created') return new Reply(statusOfWritten(written), body);
    const path = `/${encodeURIComponent(index.name)}/_doc/${encodeURIComponent(operation.write.id)}`;
    const location = routing === undefined ? path : `${path}?routing=${encodeURIComponent(routing)}`;
    return new Reply(statusOfWritten(written), body, { location });
  }

  async bulk(operations: Operation[], request: WriteRequest): Promise<object> {
    const started = performance.now();
    const isLarge = operations.length > MAX_ITEMS_IN_ONE_TURN;
    if (isLarge) await nextTurn();
    const outcomes = await this.write(operations, request);
    if (isLarge) await nextTurn();
    const report = this.reportFor(request);
    const items = operations.map((operation, place) => report.item(operation, outcomes[place]));
    return {
      took: Math.round(performance.now() - started),
      errors: outcomes.some((outcome) => outcome.error),
      items: new RawJson(`[${items.join(',')}]`),
    };
  }

  write(operations: Operation[], { query, headers }: WriteRequest): Promise<Outcome[]> {
    if (currentCaller()) operations = operations.map((operation) => this.underKey(operation));
    const { timeout: patienceMs, wait_for_active_shards: copies } = query;
    const requiredCopies = copies === undefined ? undefined : parseShardCount(copies);
    return this.writer.write(operations, { ...attributionOf(headers), patienceMs, requiredCopies });
  }

  /** A version that is copied from a history brings its actor along, and an update that returns the document reads it. */
  private underKey(given: Operation): Operation {
    const operation =
      given.write.actor === undefined ? given : { ...given, write: { ...given.write, actor: undefined } };
    if (operation.write.action !== 'update' || !operation.sourceFilter?.fetch) return operation;
    try {
      checkCleared(this.metadata.current, resolveDateMathName(operation.target, this.clock.now()), ['read']);
      return operation;
    } catch (error) {
      return { ...operation, refusal: keepRefusal(error) };
    }
  }

  private reportFor({ query: { refresh } }: WriteRequest): WriteReport {
    return new WriteReport(this.metadata.current, refresh === '' || refresh === 'true');
  }
}
