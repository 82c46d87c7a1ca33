import { type DynamicModule, Module, type OnApplicationShutdown } from '@nestjs/common';
import type { Logger } from 'pino';
import { type Clock, EventLog, Inbox, KeyValueStore } from '#events';
import { MetadataView } from '#metadata';
import { RepositoryPool } from '#repositories';
import { ShardClient } from '#shard-client';
import { Bus } from '#transport';
import { NodeSettings } from './node-settings';

/** What a process gives to each service that it runs. The process closes these; a service does not. */
export interface Platform {
  bus: Bus;
  log: EventLog;
  store: KeyValueStore;
  inbox: Inbox;
  metadata: MetadataView;
  clock: Clock;
  logger: Logger;
  nodeSettings: NodeSettings;
  /** Absolute directories in which file system repositories may lie. */
  repoPaths: readonly string[];
}

export interface RunningService {
  close(): Promise<void>;
}

/** Injects the `Clock`. */
export const CLOCK = Symbol('clock');
/** Injects the pino `Logger`. */
export const LOGGER = Symbol('logger');

/** Makes each part of the platform, and the clients that every service builds on them, injectable in any module. */
@Module({})
export class PlatformModule implements OnApplicationShutdown {
  constructor(private readonly repositories: RepositoryPool) {}

  /** `metadata` is what the application gets when it asks for the `MetadataView`. */
  static of(platform: Platform, metadata: Pick<MetadataView, 'current'> = platform.metadata): DynamicModule {
    const providers = [
      { provide: Bus, useValue: platform.bus },
      { provide: EventLog, useValue: platform.log },
      { provide: KeyValueStore, useValue: platform.store },
      { provide: Inbox, useValue: platform.inbox },
      { provide: MetadataView, useValue: metadata },
      { provide: NodeSettings, useValue: platform.nodeSettings },
      { provide: CLOCK, useValue: platform.clock },
      { provide: LOGGER, useValue: platform.logger },

      { provide: RepositoryPool, useFactory: () => new RepositoryPool(platform) },
      {
        provide: ShardClient,
        inject: [Bus, MetadataView],
        useFactory: (bus: Bus, view: MetadataView) => new ShardClient(bus, view),
      },
    ];
    return { module: PlatformModule, global: true, providers, exports: providers };
  }

  onApplicationShutdown(): Promise<void> {
    return this.repositories.close();
  }
}
