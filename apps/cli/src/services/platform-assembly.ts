import { resolve } from 'node:path';
import { type Clock, systemClock } from '#events';
import {
  JetStreamInbox,
  JetStreamLog,
  JetStreamStore,
  leaveIsolatedServers,
  NatsLink,
  syncWarning,
} from '#log';
import { MetadataView } from '#metadata';
import { ClusterBus, type Platform } from '#platform';
import { InProcessBus, NatsBus } from '#transport';
import { readNodeSettings } from './settings-file';
import type { ServiceFlags } from './service-flags';
import type { ServiceProcess } from './service-process';
import type { NatsAccess } from './tls-files';

export interface Wiring {
  nats: NatsAccess;
  /** Whether the server is our own, which no other process writes to and which syncs each write. */
  embedded: boolean;
  /** Whether the other services run in this process. */
  together: boolean;
  /** Where the embedded server keeps the log. */
  storeDirectory?: string;
  /** Default: the system's. */
  clock?: Clock;
}

/** Connects to NATS and builds what the services of one process share. */
export async function assemblePlatform(
  host: ServiceProcess,
  flags: ServiceFlags,
  { nats, embedded, together, clock = systemClock, storeDirectory }: Wiring,
): Promise<Platform> {
  const { logger } = host;
  const nodeSettings = readNodeSettings(flags);
  const connect = async (name: string): Promise<NatsLink> => {
    const link = host.keep(await NatsLink.open(nats.url, name, logger, nats));
    if (link.replicas > 1) void leaveIsolatedServers(link, logger);
    return link;
  };

  const link = await connect('annal-log');
  const log = await JetStreamLog.open(link, { exclusive: embedded, storeDirectory });
  const warning = embedded ? undefined : await syncWarning(nodeSettings.get('nats.monitor_url'));
  if (warning) logger.warn(warning);

  const onError = (err: unknown): void => logger.warn({ err }, 'cannot follow the metadata log; retrying');
  const metadata = host.keep(await MetadataView.open(log, onError));
  return {
    // A connection of its own, so that a search does not queue behind megabytes of the log.
    bus: together ? new InProcessBus() : new ClusterBus(new NatsBus(await connect('annal-bus')), metadata),
    log,
    store: new JetStreamStore(link),
    inbox: new JetStreamInbox(link),
    metadata,
    clock,
    logger,
    nodeSettings,
    repoPaths: (flags.pathRepo ?? []).map((path) => resolve(path)),
  };
}
