import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { Logger } from 'pino';
import { exhaustMap, filter, firstValueFrom, share, type Subscription, timer } from 'rxjs';
import { messageOf } from '#errors';
import { MetadataView } from '#metadata';
import { LOGGER, NodeSettings } from '#platform';
import { NODE_HEARTBEAT_MS, RegisterNode } from '#protocol';
import { Bus, CONTROLLER } from '#transport';
import { DATA_NODE_OPTIONS, type DataNodeOptions } from './options';

/** Keeps telling the controller that this node is alive. */
@Injectable()
export class Membership implements OnModuleDestroy {
  private heartbeats?: Subscription;
  private reachable = true;

  constructor(
    @Inject(DATA_NODE_OPTIONS) private readonly options: DataNodeOptions,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly bus: Bus,
    private readonly metadata: MetadataView,
    private readonly settings: NodeSettings,
  ) {}

  /** Resolves after the first registration, for which it waits as long as there is no controller. */
  async join(): Promise<void> {
    const registrations = timer(0, NODE_HEARTBEAT_MS).pipe(
      exhaustMap(() => this.register()),
      share(),
    );
    this.heartbeats = registrations.subscribe();
    await firstValueFrom(registrations.pipe(filter(Boolean)));
  }

  onModuleDestroy(): void {
    this.heartbeats?.unsubscribe();
  }

  private async register(): Promise<boolean> {
    const { name, roles } = this.options;
    try {
      const node = { name, roles: [...roles], attributes: this.settings.under('node.attr.') };
      await this.metadata.atLeast((await this.bus.call(CONTROLLER, RegisterNode, node)).metadataVersion);
      this.reachable = true;
    } catch (error) {
      if (this.reachable) this.logger.warn(`waiting for the controller: ${messageOf(error)}`);
      this.reachable = false;
    }
    return this.reachable;
  }
}
