import { randomBytes } from 'node:crypto';

/** A typed operation of a service. A Nest controller serves it with `@MessagePattern(endpoint.pattern)`. */
export interface Endpoint<Request, Response> {
  readonly pattern: string;
  /** Never set: it carries the types. */
  readonly signature?: (request: Request) => Response;
}

export type RequestOf<E> = E extends Endpoint<infer Request, unknown> ? Request : never;
export type ResponseOf<E> = E extends Endpoint<never, infer Response> ? Response : never;

export function endpoint<Request, Response>(pattern: string): Endpoint<Request, Response> {
  return { pattern };
}

/** The address of the controller service. */
export const CONTROLLER = 'controller';

/** The address of a data node. */
export function dataNode(name: string): string {
  return `node.${name}`;
}

export interface CallOptions {
  /** Default: as long as the service keeps showing that it is at work on the call. */
  timeoutMs?: number;
  /** How long the service may show no sign of life. Default: ten seconds. */
  silenceMs?: number;
  /** Aborts the signal that the handler was given, and rejects with `task_cancelled_exception`. */
  signal?: AbortSignal;
}

export type BusHandler = (pattern: string, request: unknown, signal: AbortSignal) => Promise<unknown>;

/**
 * Request and reply between services. Messages are plain data of any size, as `structuredClone` takes it, and
 * neither side changes one after sending or receiving it, since in one process they are passed by reference.
 */
export abstract class Bus {
  /** Tells this process from the others. It is new at each start. */
  readonly name = randomBytes(6).toString('hex');

  /**
   * Rejects with the handler's `AnnalError`, with `node_not_connected_exception` if nobody serves the address
   * (the call had no effect), or with `receive_timeout_transport_exception` (it may have had).
   */
  abstract call<Request, Response>(
    address: string,
    endpoint: Endpoint<Request, Response>,
    request: Request,
    options?: CallOptions,
  ): Promise<Response>;

  /** Serves an address until the returned function is called. */
  abstract serve(address: string, handler: BusHandler): Promise<() => Promise<void>>;
}
