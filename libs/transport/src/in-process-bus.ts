import { Bus, type BusHandler, type CallOptions, type Endpoint } from './bus';
import { cancelled, notConnected } from './call-errors';
import { watchCallLimits } from './call-limits';

/** Calls between services of one process. Requests, responses and errors are passed by reference. */
export class InProcessBus extends Bus {
  private readonly handlers = new Map<string, BusHandler>();

  async call<Request, Response>(
    address: string,
    { pattern }: Endpoint<Request, Response>,
    request: Request,
    options: CallOptions = {},
  ): Promise<Response> {
    if (options.signal?.aborted) throw cancelled(pattern);
    const handler = this.handlers.get(address);
    if (!handler) throw notConnected(address);

    const work = new AbortController();
    const response = handler(pattern, request, work.signal) as Promise<Response>;
    if (!options.signal && options.timeoutMs === undefined) return response;

    return new Promise((resolve, reject) => {
      const stopWatching = watchCallLimits(address, pattern, options, (error) => {
        reject(error);
        work.abort(error);
      });
      response.then(resolve, reject).finally(stopWatching);
    });
  }

  async serve(address: string, handler: BusHandler): Promise<() => Promise<void>> {
    if (this.handlers.has(address)) throw new Error(`[${address}] is already served`);
    this.handlers.set(address, handler);
    return async () => {
      if (this.handlers.get(address) === handler) this.handlers.delete(address);
    };
  }
}
