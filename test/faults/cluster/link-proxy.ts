import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

const LOOPBACK = '127.0.0.1';

/** A link to a port on loopback that can be cut. A cut link closes nothing and says nothing, as a pulled cable would. */
export class LinkProxy {
  private readonly sockets = new Set<Socket>();
  private readonly server = createServer((near) => this.forward(near));
  private isCut = false;

  /** `target` is asked at each connection, since a server's port changes when it restarts. */
  private constructor(private readonly target: () => number | undefined) {}

  static async start(target: () => number | undefined): Promise<LinkProxy> {
    const proxy = new LinkProxy(target);
    await new Promise<void>((resolve) => proxy.server.listen(0, LOOPBACK, resolve));
    return proxy;
  }

  get address(): string {
    return `${LOOPBACK}:${(this.server.address() as AddressInfo).port}`;
  }

  cut(): void {
    this.isCut = true;
    for (const socket of this.sockets) socket.pause();
  }

  /** What was sent meanwhile now arrives, late. */
  mend(): void {
    this.isCut = false;
    for (const socket of this.sockets) socket.resume();
  }

  close(): void {
    this.server.close();
    for (const socket of this.sockets) socket.destroy();
  }

  private forward(near: Socket): void {
    const port = this.target();
    if (port === undefined) return void near.destroy();
    const far = connect(port, LOOPBACK);
    this.relay(near, far);
    this.relay(far, near);
  }

  private relay(from: Socket, to: Socket): void {
    this.sockets.add(from);
    from.setNoDelay().on('data', (bytes) => to.write(bytes));
    from.on('error', () => {});
    from.on('close', () => {
      this.sockets.delete(from);
      to.destroySoon();
    });
    if (this.isCut) from.pause();
  }
}
