import { pino } from 'pino';
import { MemoryEventLog } from '#events';
import { decideLifecycle, explainLifecycle, parsePolicy } from '#lifecycle';
import { decodeMetadataEvent, MetadataView } from '#metadata';
import { IndexStreams } from '../../commands/index-streams';
import { MetadataWriter } from '../../commands/metadata-writer';
import { LifecycleRunner } from '../lifecycle-runner';

export const START = Date.UTC(2031, 3, 5, 6);
export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;

const clock = { now: () => Date.now() * 1000 };
/** Every controller believes that it leads, as one does that was paused. */
const leadership = { whileLeading: (work) => work };
const logger = pino({ level: 'silent' });

/** The real runner and writer on a log in memory and Jest's clock, with shards that are only numbers. */
export class Simulation {
  log = new MemoryEventLog({ exclusive: false });
  /** The figures of each index's every shard, by its name. */
  figures = new Map();
  merges = [];
  /** The uuids of the snapshots that lifecycle has taken, by name. */
  snapshots = new Map();
  measurements = 0;
  /** Kills the controller when its appends have counted down to 0, before or after that one lands. */
  kill = { countdown: -1, lands: false };
  kills = 0;
  private controllers = [];

  static async start() {
    jest.useFakeTimers({ now: START, doNotFake: ['nextTick', 'queueMicrotask'] });
    const simulation = new Simulation();
    simulation.view = await MetadataView.open(simulation.log);
    simulation.writer = simulation.writerOn(simulation.log, simulation.view);
    await simulation.addController();
    await simulation.do({ type: 'register_node', node: { name: 'n1', roles: ['data'], attributes: {} } });
    return simulation;
  }

  async close() {
    for (const { runner, view } of this.controllers) {
      runner.onModuleDestroy();
      await view.close();
    }
    await this.view.close();
    jest.useRealTimers();
  }

  async addController() {
    const view = await MetadataView.open(this.log);
    const log = Object.create(this.log);
    const runner = new LifecycleRunner(
      view,
      this.writerOn(log, view),
      this.shardsFor(view),
      leadership,
      clock,
      logger,
    );
    let isDead = false;
    log.metadata = () => {
      const stream = this.log.metadata();
      const append = async (payload, expected) => {
        if (!isDead && this.kill.countdown-- !== 0) return stream.append(payload, expected);
        if (!isDead) {
          isDead = true;
          this.kills++;
          runner.onModuleDestroy();
          if (this.kill.lands) await stream.append(payload, expected);
          await this.addController();
        }
        return new Promise(() => {});
      };
      return { maxBatchBytes: stream.maxBatchBytes, append };
    };
    this.controllers.push({ runner, view });
    runner.onApplicationBootstrap();
  }

  pass(ms = 0) {
    return jest.advanceTimersByTimeAsync(ms);
  }

  async do(command) {
    await this.writer.write(command);
    await this.pass();
  }

  ask(command) {
    return this.do((metadata, context) => decideLifecycle(metadata, command, context));
  }

  putPolicy(name, phases) {
    return this.ask({ type: 'put_policy', name, policy: parsePolicy({ policy: { phases } }) });
  }

  set(name, settings) {
    return this.do({ type: 'update_settings', target: { expression: name }, settings });
  }

  async grow(name, documents, bytes = documents * 100) {
    this.figures.set(name, { documents, bytes });
    for (const { runner } of this.controllers) void runner.grew(this.index(name).uuid);
    await this.pass();
  }

  /** As the controller does once the shards of a copy have started. */
  async fillCopies() {
    for (const { uuid } of this.view.current.indices.values())
      await this.do({ type: 'complete_filling', uuid });
  }

  index(name) {
    return this.view.current.indices.get(name);
  }

  names() {
    return [...this.view.current.indices.keys()].sort();
  }

  explain(name) {
    return explainLifecycle(this.view.current, this.index(name), clock.now()).body;
  }

  stepOf(name) {
    const { phase, action, step } = this.explain(name);
    return `${phase}/${action}/${step}`;
  }

  async events() {
    const events = [];
    for await (const { payload } of this.log.metadata().read(0)) events.push(decodeMetadataEvent(payload));
    return events;
  }

  private writerOn(log, view) {
    return new MetadataWriter(log, view, new IndexStreams(this.log, view, logger), clock);
  }

  private shardsFor(view) {
    return {
      measure: async ({ name, primaries }) => {
        this.measurements++;
        return primaries.map(() => this.figures.get(name) ?? { documents: 0, bytes: 0 });
      },
      merge: async ({ name }) => void this.merges.push(name),
      takeSnapshot: async ({ snapshot }) => this.snapshots.set(snapshot, `uuid-of-${snapshot}`).get(snapshot),
      deleteSnapshot: async ({ snapshot }) => void this.snapshots.delete(snapshot),
      prepareResize: async (order) => {
        const { uuid, definition } = view.current.indices.get(order.source);
        return { ...order, measured: { uuid, version: definition.version }, until: clock.now() };
      },
    };
  }
}
