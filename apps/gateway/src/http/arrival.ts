import { type ServerOptions, STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import { AnnalError, illegalArgument } from '#errors';
import { formatByteSize, formatDuration, parseDuration } from '#notation';
import type { NodeSettings } from '#platform';
import { withRootCause } from './error-response';
import { statusOf } from './error-status';

/** Bytes of request line and headers: room for a list of some thousand index names, or a query in `source`. */
export const MAX_HEADER_BYTES = 128 * 1024;
const TIME_SETTING = 'http.max_arrival_time';
/** In which a request must arrive whole, since its body holds memory meanwhile: 100 MB at 350 KB/s. */
const DEFAULT_TIME = '5m';
/** Milliseconds in which its headers must arrive. It is Node's default. */
const MAX_HEADER_TIME_MS = 60_000;
/** Milliseconds between looks for requests that are late. */
const CHECK_INTERVAL_MS = 1000;
/** Milliseconds for which a refused client may go on sending. Closing on unread bytes would lose it the answer. */
const LINGER_MS = 2000;

/** The limits on a request that Node's HTTP server keeps, before any route has seen it. */
export class Arrival {
  /** Milliseconds. */
  readonly time: number;
  private readonly headerTime: number;

  constructor(settings: NodeSettings) {
    this.time = parseDuration(settings.get(TIME_SETTING) ?? DEFAULT_TIME, TIME_SETTING);
    if (this.time < CHECK_INTERVAL_MS) throw illegalArgument(`[${TIME_SETTING}] must be at least 1s`);
    this.headerTime = Math.min(this.time, MAX_HEADER_TIME_MS);
  }

  get serverOptions(): ServerOptions {
    return {
      maxHeaderSize: MAX_HEADER_BYTES,
      headersTimeout: this.headerTime,
      connectionsCheckingInterval: CHECK_INTERVAL_MS,
    };
  }

  /** Answers a connection whose request is too long, late or not HTTP, and closes it. */
  refuse(fault: NodeJS.ErrnoException, socket: Socket): void {
    // The parser reports its fault again for each further chunk.
    if (socket.writableEnded) return;
    if (!socket.writable) return void socket.destroy();
    const error = withRootCause(AnnalError.describe(this.errorOf(fault)));
    const status = statusOf(error);
    const body = JSON.stringify({ error, status });
    const head = [
      `HTTP/1.1 ${status} ${STATUS_CODES[status]}`,
      'Content-Type: application/json; charset=UTF-8',
      `Content-Length: ${Buffer.byteLength(body)}`,
      'Connection: close',
    ];
    socket.end(`${head.join('\r\n')}\r\n\r\n${body}`);
    // The parser of a late request still works, and would pass on what has been refused if the rest arrived.
    if (status === 408) socket.destroySoon();
    setTimeout(() => socket.destroy(), LINGER_MS).unref();
  }

  private errorOf({ code, message }: NodeJS.ErrnoException): AnnalError {
    if (code === 'HPE_HEADER_OVERFLOW') {
      return new AnnalError(
        'too_long_http_header_exception',
        `the URL and headers are past their limit of ${formatByteSize(MAX_HEADER_BYTES)}; send a long query in the body`,
      );
    }
    if (code === 'ERR_HTTP_REQUEST_TIMEOUT') {
      return new AnnalError(
        'timeout_exception',
        `the request did not arrive within the limit [${TIME_SETTING}] of ${formatDuration(this.time)}, ` +
          `or its headers within ${formatDuration(this.headerTime)}; send it in smaller parts`,
      );
    }
    return illegalArgument(`the request is not valid HTTP: ${message}`);
  }
}
