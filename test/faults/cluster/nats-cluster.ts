import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { findServerBinary } from '#log';
import { LinkProxy } from './link-proxy';

const CONFIG = join(__dirname, '../../../infra/nats/nats.conf');
export const NATS_SERVERS = ['nats-1', 'nats-2', 'nats-3'];

interface Server {
  child: ChildProcess;
  clientPort?: number;
  routePort?: number;
}

/** Three servers with the configuration in infra/. Every connection to one of them goes through a proxy. */
export class NatsCluster {
  private readonly servers = new Map<string, Server>();
  private readonly links: { from: string; to: string; proxy: LinkProxy }[] = [];
  /** What the servers tell each other to connect to, so that they cannot find a way around their proxies. */
  private deadEnd!: LinkProxy;

  constructor(private readonly directory: string) {}

  async startAll(): Promise<void> {
    this.deadEnd = await LinkProxy.start(() => undefined);
    for (const from of NATS_SERVERS) {
      for (const to of NATS_SERVERS.filter((name) => name !== from))
        await this.addLink(from, to, 'routePort');
    }
    await Promise.all(NATS_SERVERS.map((name) => this.start(name)));
  }

  /** The `--nats` of one client, whose links can so be cut apart from those of others. */
  async urlFor(client: string): Promise<string> {
    if (!this.links.some(({ from }) => from === client)) {
      for (const to of NATS_SERVERS) await this.addLink(client, to, 'clientPort');
    }
    return this.urlsFrom(client);
  }

  async start(name: string): Promise<void> {
    const child = spawn(await findServerBinary(), [
      ...['--config', CONFIG, '--store_dir', join(this.directory, name), '--name', name],
      ...['--addr', '127.0.0.1', '--port', '-1', '--no_advertise'],
      ...['--cluster_name', 'annal', '--cluster', 'nats://127.0.0.1:-1', '--routes', this.urlsFrom(name)],
      ...['--cluster_advertise', this.deadEnd.address],
    ]);
    const server: Server = { child };
    this.servers.set(name, server);
    let output = '';
    await new Promise<void>((resolve, reject) => {
      child.once('exit', () => reject(new Error(`${name} exited:\n${output}`)));
      child.stderr.setEncoding('utf8').on('data', (text) => {
        if (process.env.TEST_SHOW_LOGS) process.stderr.write(text);
        if (server.clientPort && server.routePort) return;
        output += text;
        server.clientPort = portIn(output, 'client');
        server.routePort = portIn(output, 'route');
        if (server.clientPort && server.routePort) resolve();
      });
    });
  }

  signal(name: string, signal: NodeJS.Signals): void {
    this.servers.get(name)!.child.kill(signal);
  }

  async end(name: string, signal: 'SIGTERM' | 'SIGKILL'): Promise<void> {
    const { child } = this.servers.get(name)!;
    // Its ports may be given to another process.
    this.servers.delete(name);
    if (child.kill(signal)) await once(child, 'exit');
  }

  /** Cuts a client off from every server, or a server from the other servers. Gives the function that mends it. */
  isolate(name: string): () => void {
    const cut = this.links.filter(
      ({ from, to }) => from === name || (to === name && NATS_SERVERS.includes(from)),
    );
    for (const { proxy } of cut) proxy.cut();
    return () => cut.forEach(({ proxy }) => proxy.mend());
  }

  async close(): Promise<void> {
    await Promise.all([...this.servers.keys()].map((name) => this.end(name, 'SIGKILL')));
    for (const { proxy } of this.links) proxy.close();
    this.deadEnd.close();
  }

  private async addLink(from: string, to: string, port: 'clientPort' | 'routePort'): Promise<void> {
    const proxy = await LinkProxy.start(() => this.servers.get(to)?.[port]);
    this.links.push({ from, to, proxy });
  }

  private urlsFrom(name: string): string {
    return this.links.flatMap(({ from, proxy }) => (from === name ? `nats://${proxy.address}` : [])).join();
  }
}

function portIn(output: string, kind: string): number | undefined {
  const match = new RegExp(`Listening for ${kind} connections on \\S+:(\\d+)\\n`).exec(output);
  return match ? Number(match[1]) : undefined;
}
