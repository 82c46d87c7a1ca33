import { join, resolve } from 'node:path';
import type { Observable } from 'rxjs';
import { SigningKey } from '#audit';
import type { Clock } from '#events';
import { DirectoryLock, EmbeddedServer, NatsLink, ReaderGuard } from '#log';
import type { Platform } from '#platform';
import { explainListenFailure, refuseExposure } from './listening';
import { assemblePlatform } from './platform-assembly';
import type {
  DataNodeFlags,
  GatewayFlags,
  HttpFlags,
  SeparateServiceFlags,
  ServeFlags,
} from './service-flags';
import { ServiceProcess } from './service-process';
import { embeddedNats, httpIdentityOf, outsideNats, refuseIdleNatsFlags } from './tls-files';

/** The data node of `annal serve`. Shards are assigned by name, so it is the same at every start. */
const SOLE_NODE = 'annal';
const ALL_TIERS = ['data'];

/** What makes a demo of a server. */
export interface Staging {
  clock: Clock;
  /** Runs once the server listens, and gives the lines to print. */
  prepare(url: string): Promise<string[]>;
}

async function lockData(host: ServiceProcess, directory: string): Promise<DirectoryLock> {
  const lock = await DirectoryLock.take(resolve(directory));
  host.keep({ close: () => lock.release() });
  return lock;
}

function joinCluster(host: ServiceProcess, flags: SeparateServiceFlags): Promise<Platform> {
  return assemblePlatform(host, flags, {
    nats: outsideNats(flags.nats, flags),
    embedded: false,
    together: false,
  });
}

/** Gives whether it leads. */
async function addController(host: ServiceProcess, platform: Platform): Promise<Observable<boolean>> {
  const { startController } = await import('../../../controller/src/index.js');
  return host.keep(await startController(platform)).leading;
}

async function addInbox(
  host: ServiceProcess,
  platform: Platform,
  leading: Observable<boolean>,
): Promise<void> {
  const { startInbox } = await import('../../../controller/src/index.js');
  host.keep(await startInbox(platform, leading));
}

async function embedNats(
  host: ServiceProcess,
  lock: DirectoryLock,
  flags: ServeFlags,
): Promise<EmbeddedServer> {
  const tls = httpIdentityOf(flags) && { cert: resolve(flags.tlsCert!), key: resolve(flags.tlsKey!) };
  const producers =
    flags.natsPort === undefined ? undefined : { host: flags.host, port: flags.natsPort, tls };
  const server = host.keep(await EmbeddedServer.start(lock, host.logger, producers));
  if (producers) {
    const link = await NatsLink.open(server.url, 'annal-guard', host.logger, embeddedNats(server.url));
    host.keep(new ReaderGuard(host.keep(link)));
  }
  return server;
}

async function addDataNode(
  host: ServiceProcess,
  platform: Platform,
  { name, data, roles = ALL_TIERS }: { name: string; data: string; roles?: string[] },
): Promise<void> {
  const { startDataNode } = await import('../../../data-node/src/index.js');
  const places = { directory: join(data, 'indices'), cacheFile: join(data, 'cache', 'shared') };
  host.keep(await startDataNode(platform, { name, roles, ...places }));
}

/** Gives the URL. */
async function addGateway(
  host: ServiceProcess,
  platform: Platform,
  flags: HttpFlags,
  name?: string,
): Promise<string> {
  const { startGateway } = await import('../../../gateway/src/index.js');
  const signingKey = flags.signingKey === undefined ? undefined : await SigningKey.load(flags.signingKey);
  const { port, insecure } = flags;
  const options = { host: flags.host, port, insecure, name, signingKey, tls: httpIdentityOf(flags) };
  try {
    return host.keep(await startGateway(platform, options)).url;
  } catch (error) {
    throw explainListenFailure(error, flags);
  }
}

export async function serve(flags: ServeFlags, staging?: Staging): Promise<never> {
  refuseIdleNatsFlags(flags);
  await refuseExposure(flags);
  const host = new ServiceProcess(flags.logLevel);
  return host.run(async () => {
    const lock = await lockData(host, flags.data);
    const server = flags.nats === undefined ? await embedNats(host, lock, flags) : undefined;
    const nats = server ? embeddedNats(server.url) : outsideNats(flags.nats!, flags);
    const embedded = server !== undefined;
    const platform = await assemblePlatform(host, flags, {
      nats,
      embedded,
      together: true,
      storeDirectory: server && join(lock.directory, 'log'),
      clock: staging?.clock,
    });
    const leading = await addController(host, platform);
    await addDataNode(host, platform, { name: SOLE_NODE, data: lock.directory });
    await addInbox(host, platform, leading);
    const signingKey = flags.signingKey ?? join(lock.directory, 'keys', 'signing-key.pem');
    const url = await addGateway(host, platform, { ...flags, signingKey }, SOLE_NODE);
    if (staging) return staging.prepare(url);
    const producers = server?.producerUrlFile
      ? [`The NATS URL for producers is in ${server.producerUrlFile}`]
      : [];
    const places = [`Its data is in ${lock.directory}`, `The console is at ${url}/_console`];
    return [`Annal is listening on ${url}`, ...places, ...producers];
  });
}

export async function gateway(flags: GatewayFlags): Promise<never> {
  await refuseExposure(flags);
  const host = new ServiceProcess(flags.logLevel);
  return host.run(async () => {
    const url = await addGateway(host, await joinCluster(host, flags), flags);
    return [`The gateway is listening on ${url}`];
  });
}

export function controller(flags: SeparateServiceFlags): Promise<never> {
  const host = new ServiceProcess(flags.logLevel);
  return host.run(async () => {
    const platform = await joinCluster(host, flags);
    const leading = await addController(host, platform);
    await addInbox(host, platform, leading);
    return ['The controller is ready'];
  });
}

export function dataNode(flags: DataNodeFlags): Promise<never> {
  const host = new ServiceProcess(flags.logLevel);
  return host.run(async () => {
    const { directory } = await lockData(host, flags.data);
    await addDataNode(host, await joinCluster(host, flags), { ...flags, data: directory });
    return [`The data node ${flags.name} is ready`, `Its data is in ${directory}`];
  });
}
