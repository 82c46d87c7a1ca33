import { join } from 'node:path';
import { AnnalProcess } from './annal-process';
import { HttpClient } from './http-client';
import { startNats, type TestNats } from './nats-server';
import { removeDirectory, scratchDirectory } from './scratch';

/** A gateway, a controller and data nodes as separate processes, and a client of the gateway. */
export class Cluster extends HttpClient {
  readonly directory = scratchDirectory();
  private readonly services = new Map<string, AnnalProcess>();

  constructor(readonly nats: TestNats) {
    super('');
  }

  /** Starts `controller`, a `gateway…` (which the client then uses), or the data node of any other name. */
  async start(service: string, args: string[] = []): Promise<void> {
    const running = new AnnalProcess([...this.commandOf(service), '--nats', this.nats.url, ...args]);
    this.services.set(service, running);
    this.url = (await running.ready()) || this.url;
  }

  /** Shuts a service down cleanly and gives its exit code. */
  stop(service: string): Promise<number | null> {
    return this.services.get(service)!.end('SIGTERM');
  }

  async kill(service: string): Promise<void> {
    await this.services.get(service)!.end('SIGKILL');
  }

  async close(): Promise<void> {
    await Promise.all([...this.services.keys()].map((service) => this.kill(service)));
    this.dropConnections();
    await this.nats.close();
    removeDirectory(this.directory);
  }

  private commandOf(service: string): string[] {
    if (service.startsWith('gateway')) return ['gateway', '--port', '0'];
    if (service === 'controller') return ['controller'];
    return ['data-node', '--name', service, '--data', join(this.directory, service)];
  }
}

export async function startCluster(dataNodes: string[]): Promise<Cluster> {
  const cluster = new Cluster(await startNats());
  try {
    await Promise.all(['controller', 'gateway', ...dataNodes].map((service) => cluster.start(service)));
    await liftWatermarks(cluster);
  } catch (error) {
    await cluster.close();
    throw error;
  }
  return cluster;
}

/** So that shards are placed however full the disk under the tests is. */
export async function liftWatermarks(gateway: HttpClient): Promise<void> {
  const watermark = { low: '100%', high: '100%', flood_stage: '100%' };
  await gateway.put('/_cluster/settings', {
    persistent: { 'cluster.routing.allocation.disk': { watermark } },
  });
}
