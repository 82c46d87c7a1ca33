import { AnnalError } from '#errors';
import type { ClusterMetadata, MetadataView } from '#metadata';
import {
  Bus,
  type BusHandler,
  type CallOptions,
  CONTROLLER,
  dataNode,
  type Endpoint,
  notConnected,
} from '#transport';

/**
 * A bus between processes that knows the members of the cluster. `CONTROLLER` means the controller that leads. A call
 * ends as soon as its member is replaced or removed, so nobody waits for a paused process longer than the cluster does.
 */
export class ClusterBus extends Bus {
  /** The calls in progress, with the address of each. */
  private readonly calls = new Map<AbortController, string>();

  constructor(
    private readonly bus: Bus,
    private readonly metadata: MetadataView,
  ) {
    super();
    let members: string[] = [];
    metadata.changes.subscribe((next) => {
      const before = members;
      members = membersOf(next);
      for (const address of before) if (!members.includes(address)) this.giveUpOn(address);
    });
  }

  async call<Request, Response>(
    address: string,
    endpoint: Endpoint<Request, Response>,
    request: Request,
    options: CallOptions = {},
  ): Promise<Response> {
    const target = address === CONTROLLER ? controllerAddress(this.metadata.current.controller) : address;
    const call = new AbortController();
    const cancel = (): void => call.abort();
    if (options.signal?.aborted) cancel();
    options.signal?.addEventListener('abort', cancel);
    this.calls.set(call, target);
    try {
      return await this.bus.call(target, endpoint, request, { ...options, signal: call.signal });
    } catch (error) {
      if (call.signal.reason instanceof AnnalError) throw call.signal.reason;
      throw error;
    } finally {
      this.calls.delete(call);
      options.signal?.removeEventListener('abort', cancel);
    }
  }

  serve(address: string, handler: BusHandler): Promise<() => Promise<void>> {
    if (address !== CONTROLLER) return this.bus.serve(address, handler);
    return this.bus.serve(controllerAddress(this.name), async (pattern, request, signal) => {
      // A controller that wakes from a pause finds calls that its successor has long since answered.
      if ((await this.metadata.fresh()).controller !== this.name) throw notConnected(CONTROLLER);
      return handler(pattern, request, signal);
    });
  }

  private giveUpOn(address: string): void {
    const error = new AnnalError('receive_timeout_transport_exception', `[${address}] has left the cluster`);
    for (const [call, target] of this.calls) if (target === address) call.abort(error);
  }
}

function controllerAddress(name: string | undefined): string {
  return name === undefined ? CONTROLLER : `${CONTROLLER}.${name}`;
}

function membersOf({ controller, nodes }: ClusterMetadata): string[] {
  return [controllerAddress(controller), ...[...nodes.keys()].map(dataNode)];
}
