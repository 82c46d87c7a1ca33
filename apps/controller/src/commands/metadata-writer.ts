import { randomUUID } from 'node:crypto';
import { Inject, Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { AnnalError, illegalArgument, isAnnalError } from '#errors';
import { type Clock, EventLog } from '#events';
import {
  type ClusterMetadata,
  type Command,
  decide,
  type Decision,
  encodeMetadataEvent,
  evolve,
  type MetadataEvent,
  MetadataView,
  type Origin,
} from '#metadata';
import { CLOCK } from '#platform';
import type { ControllerStatus } from '#protocol';
import { IndexStreams } from './index-streams';

/** Commands waiting for their turn. Each takes a synced append, so more than this would wait for many seconds. */
const MAX_PENDING_COMMANDS = 10_000;

export interface Transition {
  before: ClusterMetadata;
  after: ClusterMetadata;
  /** Unset if there was nothing to change. For a repeated command it is the earlier event, and `before` has it too. */
  event?: MetadataEvent;
}

/** Decides commands one at a time, and appends each event only onto the metadata that it was decided on. */
@Injectable()
export class MetadataWriter implements OnModuleInit, OnApplicationShutdown {
  private lastTurn: Promise<unknown> = Promise.resolve();
  /** The commands that are not yet done, oldest first. */
  private readonly arrivals: { number: number; type: string; at: number }[] = [];
  private arrived = 0;

  constructor(
    private readonly log: EventLog,
    private readonly view: MetadataView,
    private readonly streams: IndexStreams,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  async onModuleInit(): Promise<void> {
    await this.write({ type: 'form_cluster' });
  }

  async onApplicationShutdown(): Promise<void> {
    await this.lastTurn;
  }

  status(): ControllerStatus {
    const now = performance.now();
    const queue = this.arrivals.map(({ number, type, at }) => ({
      number,
      type,
      waitedMs: Math.floor(now - at),
    }));
    return { pendingCommands: queue.length, longestWaitMs: queue[0]?.waitedMs ?? 0, queue };
  }

  /** Resolves once the event is in the log and in the view. It does not wait for shards. */
  async write(command: Command | Decision, origin: Origin = { id: randomUUID() }): Promise<Transition> {
    if (this.arrivals.length >= MAX_PENDING_COMMANDS) {
      throw new AnnalError(
        'rejected_execution_exception',
        `the queue of metadata changes is at its limit of ${MAX_PENDING_COMMANDS}; send again after a pause`,
      );
    }
    const type = typeof command === 'function' ? command.name : command.type;
    this.arrivals.push({ number: ++this.arrived, type, at: performance.now() });
    const turn = this.lastTurn.then(() => this.decideAndAppend(command, origin));
    this.lastTurn = turn.catch(() => {}).then(() => this.arrivals.shift());
    const transition = await turn;
    await this.streams.deleteForGone(transition.before, transition.after);
    return transition;
  }

  private async decideAndAppend(command: Command | Decision, origin: Origin): Promise<Transition> {
    let before = await this.view.fresh();
    for (;;) {
      const earlier = this.view.eventOf(origin.id);
      if (earlier) return { before: this.view.current, after: this.view.current, event: earlier };
      const event = decide(before, command, origin, this.clock.now());
      if (!event) return { before, after: before };
      try {
        return { before, event, after: await this.append(before, event) };
      } catch (error) {
        if (!isAnnalError(error, 'log_conflict_exception')) throw error;
        before = await this.view.catchUp();
      }
    }
  }

  private async append(before: ClusterMetadata, event: MetadataEvent): Promise<ClusterMetadata> {
    const stream = this.log.metadata();
    const payload = encodeMetadataEvent(event);
    if (payload.length > stream.maxBatchBytes) {
      throw illegalArgument(
        `this change takes ${payload.length} bytes, and an event holds ${stream.maxBatchBytes}; make it in parts`,
      );
    }
    const after = evolve(before, event);
    await this.streams.createForNew(before, after);
    const sequence = await stream.append(payload, before.version);
    // Had this controller been paused since making them, another would have swept the streams away as leftovers.
    if (!this.log.exclusive) await this.streams.createForNew(before, after);
    this.view.accept({ sequence, payload });
    return after;
  }
}
