import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import type { Logger } from 'pino';
import { exhaustMap, interval, type Subscription } from 'rxjs';
import { isAnnalError, messageOf } from '#errors';
import { EventLog } from '#events';
import { clusterSettingsOf, judgeDisk, MetadataView, type NodeRegistration } from '#metadata';
import { parseDuration } from '#notation';
import { LOGGER } from '#platform';
import { CheckNode, GetControllerStatus } from '#protocol';
import { CLUSTER_SETTINGS } from '#settings';
import { Bus, CONTROLLER, dataNode } from '#transport';
import { MetadataWriter } from '../commands/metadata-writer';
import { Leadership } from '../leadership/leadership';

const SILENCE_SETTING = 'cluster.fault_detection.follower_check.timeout';
/** Milliseconds between checks of each node. */
const ROUND_MS = 500;
/** Rounds for which a node may have no connection to NATS: enough to turn to another server. */
export const MAX_ABSENT_ROUNDS = 3;
/** Rounds after its start for which a controller waits for nodes that it has never heard, as they may start with it. */
const STARTING_ROUNDS = 20;

/** Rounds are counted, not time, so that a stall of the controller itself is not blamed on the nodes. */
interface Suspicion {
  silentRounds: number;
  absentRounds: number;
  /** Whether NATS said at the last check that nobody listens for the node. A busy node is only silent. */
  isAbsent: boolean;
}

/** Keeps the list of live data nodes, and how full their disks are. */
@Injectable()
export class NodeWatch implements OnModuleInit, OnModuleDestroy {
  private readonly suspicions = new Map<string, Suspicion>();
  private readonly heard = new Set<string>();
  private readonly startedAt = performance.now();
  private rounds?: Subscription;

  constructor(
    private readonly log: EventLog,
    private readonly bus: Bus,
    private readonly view: MetadataView,
    private readonly writer: MetadataWriter,
    private readonly leadership: Leadership,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  onModuleInit(): void {
    // The only node is then in this process.
    if (this.log.exclusive) return;
    const round = () =>
      this.round().catch((error: unknown) => {
        this.suspicions.clear();
        this.logger.warn(`could not check the data nodes: ${messageOf(error)}`);
      });
    this.rounds = this.leadership.whileLeading(interval(ROUND_MS).pipe(exhaustMap(round))).subscribe();
    this.rounds.add(this.leadership.leading.subscribe(() => this.suspicions.clear()));
  }

  onModuleDestroy(): void {
    this.rounds?.unsubscribe();
  }

  /** The version in the answer has the shards that the node was given. */
  async register(node: NodeRegistration): Promise<{ metadataVersion: number }> {
    this.hear(node.name);
    await this.writer.write({ type: 'register_node', node });
    const { after } = await this.writer.write({ type: 'assign_shards' });
    return { metadataVersion: after.version };
  }

  /** Judges the nodes by the checks so far, and sends the next. */
  async round(): Promise<void> {
    // Silence proves nothing unless this controller can itself be reached, and can reach the log.
    await this.bus.call(CONTROLLER, GetControllerStatus, {});
    const timeout = CLUSTER_SETTINGS.text(clusterSettingsOf(this.view.current), SILENCE_SETTING)!;
    const silentRounds = Math.max(MAX_ABSENT_ROUNDS, parseDuration(timeout, SILENCE_SETTING) / ROUND_MS);
    for (const node of this.view.current.nodes.keys()) {
      if (!this.isGone(node, silentRounds)) void this.check(node);
      else await this.remove(node);
    }
  }

  private isGone(node: string, maxSilentRounds: number): boolean {
    const suspicion = this.suspicions.get(node) ?? { silentRounds: 0, absentRounds: 0, isAbsent: false };
    this.suspicions.set(node, suspicion);
    suspicion.silentRounds++;
    suspicion.absentRounds = suspicion.isAbsent ? suspicion.absentRounds + 1 : 0;
    if (!this.heard.has(node) && performance.now() < this.startedAt + STARTING_ROUNDS * ROUND_MS)
      return false;
    return suspicion.absentRounds >= MAX_ABSENT_ROUNDS || suspicion.silentRounds > maxSilentRounds;
  }

  private async remove(node: string): Promise<void> {
    this.logger.warn({ node }, 'a data node does not answer; its shards go to the others');
    this.suspicions.delete(node);
    await this.writer.write({ type: 'remove_node', node });
  }

  private async check(node: string): Promise<void> {
    try {
      const { disk } = await this.bus.call(dataNode(node), CheckNode, {
        metadataVersion: this.view.current.version,
      });
      this.hear(node);
      if (disk && judgeDisk(this.view.current, { node, disk }))
        await this.writer.write({ type: 'judge_disk', node, disk });
    } catch (error) {
      const suspicion = this.suspicions.get(node);
      if (suspicion) suspicion.isAbsent = isAnnalError(error, 'node_not_connected_exception');
    }
  }

  private hear(node: string): void {
    this.heard.add(node);
    this.suspicions.delete(node);
  }
}
