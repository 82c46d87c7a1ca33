import { hostname } from 'node:os';
import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { Logger } from 'pino';
import {
  exhaustMap,
  filter,
  firstValueFrom,
  merge,
  of,
  share,
  type Subscription,
  timeout,
  timer,
} from 'rxjs';
import { messageOf } from '#errors';
import { EventLog } from '#events';
import { isHandingOver, isRegistered, MetadataView, type NodeRegistration } from '#metadata';
import { LOGGER, NodeSettings } from '#platform';
import { RegisterNode } from '#protocol';
import { ControllerLink } from './controller-link';
import { ownAddress } from './monitoring/machine';
import { DATA_NODE_OPTIONS, type DataNodeOptions } from './options';
import { ShardHost } from './shards/shard-host';

/** Milliseconds between looks at whether the controller knows all that it should. */
const REPORT_INTERVAL_MS = 500;
/** Milliseconds that a shutdown waits for a controller: enough for another to take the lease. */
const LEAVING_PATIENCE_MS = 4000;
/** Milliseconds that a shutdown waits for primaries to move, of the 30 seconds that it has in all. */
const HAND_OVER_MS = 15_000;

/** Tells the controller that this node is there, which replicas have caught up, and when it is leaving. */
@Injectable()
export class Membership implements OnModuleDestroy {
  private readonly node: NodeRegistration;
  private reports?: Subscription;
  private lastReport?: Promise<boolean>;
  private hasJoined = false;
  private reachable = true;

  constructor(
    @Inject(DATA_NODE_OPTIONS) { name, roles }: DataNodeOptions,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly controller: ControllerLink,
    private readonly metadata: MetadataView,
    private readonly log: EventLog,
    private readonly host: ShardHost,
    settings: NodeSettings,
  ) {
    const place = { host: hostname(), ip: ownAddress() };
    this.node = { name, roles: [...roles], attributes: settings.under('node.attr.'), ...place };
  }

  /** Resolves after the first registration, for which it waits as long as there is no controller. */
  async join(): Promise<void> {
    const reports = merge(timer(0, REPORT_INTERVAL_MS), this.host.openings).pipe(
      exhaustMap(() => (this.lastReport = this.report())),
      share(),
    );
    this.reports = reports.subscribe();
    await firstValueFrom(reports.pipe(filter(Boolean)));
  }

  /** Hands its primaries to other nodes, while it goes on serving. It never fails: the log has all that they need. */
  async leave(): Promise<void> {
    this.reports?.unsubscribe();
    if (this.log.exclusive) return;
    const node = this.node.name;
    try {
      await this.lastReport;
      await this.controller.execute({ type: 'announce_leaving', node }, LEAVING_PATIENCE_MS);
      const handedOver = this.metadata.changes.pipe(
        filter((metadata) => !isHandingOver(metadata, node)),
        timeout({ first: HAND_OVER_MS, with: () => of(undefined) }),
      );
      await firstValueFrom(handedOver);
      await this.controller.execute({ type: 'remove_node', node }, LEAVING_PATIENCE_MS);
    } catch (error) {
      this.logger.warn(`leaving without handing shards over: ${messageOf(error)}`);
    }
  }

  onModuleDestroy(): void {
    this.reports?.unsubscribe();
  }

  private async report(): Promise<boolean> {
    try {
      if (!this.hasJoined || !isRegistered(this.metadata.current, this.node)) {
        await this.metadata.atLeast((await this.controller.call(RegisterNode, this.node, 0)).metadataVersion);
        this.hasJoined = true;
      }
      const shards = this.host.replicasToStart();
      if (shards.length > 0)
        await this.controller.execute({ type: 'start_replicas', node: this.node.name, shards }, 0);
      this.reachable = true;
    } catch (error) {
      if (this.reachable) this.logger.warn(`waiting for the controller: ${messageOf(error)}`);
      this.reachable = false;
    }
    return this.reachable;
  }
}
