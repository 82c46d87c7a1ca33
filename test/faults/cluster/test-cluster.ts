import { once } from 'node:events';
import { join } from 'node:path';
import { pino } from 'pino';
import { NatsLink } from '#log';
import { eventually, HttpClient, liftWatermarks, removeDirectory, scratchDirectory } from '../../harness';
import { AnnalProcess } from '../../harness/annal-process';
import { NatsCluster } from './nats-cluster';

export const GATEWAYS = ['gateway-1', 'gateway-2'];
export const CONTROLLERS = ['controller-1', 'controller-2'];
export const DATA_NODES = ['data-1', 'data-2', 'data-3'];

/** Milliseconds for the cluster to become whole again, on a machine that may be busy with other tests. */
const RECOVERY_LIMIT_MS = 90_000;

export interface Sabotage {
  clockOffsetMs?: number;
  deaf?: boolean;
  unfenced?: boolean;
}

/** Two gateways, two controllers and three data nodes on three NATS servers, all of them processes of this test. */
export class TestCluster {
  /** The gateways that take requests, as a load balancer would list them. */
  readonly gateways = new Map<string, HttpClient>();
  /** The test's own connection. */
  link!: NatsLink;
  private readonly directory = scratchDirectory();
  readonly nats = new NatsCluster(this.directory);
  private readonly services = new Map<string, AnnalProcess>();

  get http(): HttpClient {
    return [...this.gateways.values()][0];
  }

  async startAll(): Promise<void> {
    await this.nats.startAll();
    await Promise.all([...GATEWAYS, ...CONTROLLERS, ...DATA_NODES].map((name) => this.start(name)));
    await liftWatermarks(this.http);
    this.link = await NatsLink.open(await this.nats.urlFor('test'), 'test', pino({ level: 'silent' }));
  }

  async start(name: string): Promise<void> {
    const nodeArgs = DATA_NODES.includes(name) ? ['--require', join(__dirname, 'sabotage.js')] : [];
    const service = new AnnalProcess([...this.commandOf(name), '--nats', await this.nats.urlFor(name)], {
      nodeArgs,
    });
    this.services.set(name, service);
    const url = await service.ready();
    if (url) this.gateways.set(name, new HttpClient(url));
  }

  /** Gives the exit code. */
  end(name: string, signal: 'SIGTERM' | 'SIGKILL'): Promise<number | null> {
    this.gateways.delete(name);
    return this.services.get(name)!.end(signal);
  }

  signal(name: string, signal: 'SIGSTOP' | 'SIGCONT'): void {
    this.services.get(name)!.child.kill(signal);
  }

  /** An empty sabotage heals the node. */
  async sabotage(dataNode: string, sabotage: Sabotage): Promise<void> {
    const { child } = this.services.get(dataNode)!;
    child.stdin.write(`${JSON.stringify(sabotage)}\n`);
    await once(child.stdout, 'data');
  }

  /** The nodes of the first shard's copies that serve, the primary's first. */
  async nodesOf(index: string): Promise<string[]> {
    const { body } = await this.http.get(`/_cluster/state/routing_table/${index}`);
    return body.routing_table.indices[index].shards[0].flatMap(({ node }) => node ?? []);
  }

  /** The one that said so last. */
  leadingController(): string {
    const lastWordOf = (name) =>
      this.services
        .get(name)!
        .stderr.match(/"time":"[^"]+"(?=.*this controller leads)/g)
        ?.at(-1) ?? '';
    return CONTROLLERS.toSorted((a, b) => lastWordOf(b).localeCompare(lastWordOf(a)))[0];
  }

  /** The NATS server that leads the stream of an index's first shard. */
  async logLeaderOf(index: string): Promise<string> {
    const { uuid } = (await this.http.get(`/${index}/_settings`)).body[index].settings.index;
    return eventually(async () => {
      const { cluster } = await this.link.manager.streams.info(`ANNAL_LOG_${uuid}_0`);
      if (!cluster?.leader || !cluster.replicas?.every(({ current }) => current))
        throw new Error('the log is not whole');
      return cluster.leader;
    }, RECOVERY_LIMIT_MS);
  }

  /** Waits until every node is back and every copy has started. */
  whole(): Promise<void> {
    const waits = `wait_for_status=green&wait_for_nodes=${DATA_NODES.length}&wait_for_no_relocating_shards=true`;
    return eventually(async () => {
      const { status, body, text } = await this.http.get(`/_cluster/health?${waits}&timeout=5s`);
      if (status !== 200 || !body.discovered_cluster_manager)
        throw new Error(`the cluster is not whole: ${text}`);
    }, RECOVERY_LIMIT_MS);
  }

  async close(): Promise<void> {
    await this.link?.close();
    await Promise.all([...this.services.keys()].map((name) => this.end(name, 'SIGKILL')));
    await this.nats.close();
    removeDirectory(this.directory);
  }

  private commandOf(name: string): string[] {
    if (GATEWAYS.includes(name))
      return ['gateway', '--port', '0', '--signing-key', join(this.directory, 'signing-key.pem')];
    if (CONTROLLERS.includes(name)) return ['controller'];
    return ['data-node', '--name', name, '--data', join(this.directory, name)];
  }
}
