import { Catch, type RpcExceptionFilter } from '@nestjs/common';
import { type CustomTransportStrategy, Server } from '@nestjs/microservices';
import type { Logger } from 'pino';
import { isObservable, lastValueFrom, type Observable, throwError } from 'rxjs';
import { AnnalError, isAnnalError } from '#errors';
import type { Bus } from './bus';
import { cancelled } from './call-errors';

/** Takes the place of Nest's own filter, which turns every error into "Internal server error". */
@Catch()
export class KeepErrorsFilter implements RpcExceptionFilter {
  catch(error: unknown): Observable<never> {
    return throwError(() => error);
  }
}

/**
 * The Nest transport for one address of a `Bus`. A handler takes the request with `@Payload()` and an
 * `AbortSignal` with `@Ctx()`. Its `AnnalError` reaches the caller; any other error is logged with its stack
 * and reaches the caller as an `internal_exception`.
 */
export class BusServer extends Server implements CustomTransportStrategy {
  private stopServing?: () => Promise<void>;

  constructor(
    private readonly bus: Bus,
    private readonly address: string,
    private readonly failures: Logger,
  ) {
    super();
  }

  async listen(done: (error?: unknown) => void): Promise<void> {
    try {
      this.stopServing = await this.bus.serve(this.address, this.dispatch.bind(this));
      done();
    } catch (error) {
      done(error);
    }
  }

  async close(): Promise<void> {
    const stopServing = this.stopServing;
    this.stopServing = undefined;
    await stopServing?.();
  }

  on(): never {
    throw new Error('a bus has no status events');
  }

  unwrap<T>(): T {
    return this.bus as T;
  }

  private async dispatch(pattern: string, request: unknown, signal: AbortSignal): Promise<unknown> {
    // Not `getHandlerByPattern`, which first tries each pattern as JSON and pays for the exception.
    const handler = this.messageHandlers.get(pattern);
    if (!handler) {
      throw new AnnalError('action_not_found_transport_exception', `[${this.address}] has no [${pattern}]`);
    }
    try {
      const result: unknown = await handler(request, signal);
      return isObservable(result) ? await lastValueFrom(result, { defaultValue: undefined }) : result;
    } catch (error) {
      if (isAnnalError(error)) throw error;
      if (signal.aborted) throw cancelled(pattern);
      this.failures.error({ err: error, address: this.address, pattern }, 'a handler failed unexpectedly');
      throw AnnalError.from(AnnalError.describe(error));
    }
  }
}
