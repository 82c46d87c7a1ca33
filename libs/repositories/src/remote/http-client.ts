import * as http from 'node:http';
import * as https from 'node:https';
import { pipeline } from 'node:stream/promises';
import { setTimeout as pause } from 'node:timers/promises';
import { isAnnalError } from '#errors';
import type { BlobContent } from '../blob-store';
import { repositoryError } from '../repository-type';
import { codeOf, ServiceError } from './service-error';

/** Milliseconds before the first retry. Each further one waits twice as long, up to the second figure. */
const FIRST_RETRY_MS = 50;
const LONGEST_RETRY_MS = 2000;
/** Large blobs are read by range, so an answer longer than this is no part of a repository. */
const MAX_BODY_BYTES = 1024 ** 3;
const REDIRECTS = [301, 302, 303, 307, 308];

export interface HttpRequest {
  method?: string;
  headers?: Record<string, string>;
  content?: BlobContent;
  signal?: AbortSignal;
}

/** Plain requests with a time-out. It follows no redirect by itself, so its user can judge each one. */
export class HttpClient {
  constructor(
    /** Who is asked, for errors. */
    readonly service: string,
    private readonly timeoutMs: number,
    private readonly retries: number,
  ) {}

  /** Resolves with the answer's head. The caller reads the body, or calls `resume`. */
  send(url: URL, { method, headers, content, signal }: HttpRequest = {}): Promise<http.IncomingMessage> {
    const transport = url.protocol === 'https:' ? https : http;
    const length = content && { 'content-length': content.size };
    const options = { method, headers: { ...headers, ...length }, signal, timeout: this.timeoutMs };
    return new Promise((resolve, reject) => {
      const fail = (error: unknown): void => reject(this.explain(error));
      const request = transport.request(url, options);
      request.on('error', fail);
      request.on('timeout', () => request.destroy(new ServiceError(this.service, undefined, 'ETIMEDOUT')));
      request.on('response', resolve);
      if (content) pipeline(withLastChunkHeld(content), request).catch(fail);
      else request.end();
    });
  }

  /** The bytes of a body from `offset`, at most `length` of them. */
  async bodyOf(response: http.IncomingMessage, offset = 0, length = Infinity): Promise<Buffer> {
    const chunks: Buffer[] = [];
    let position = 0;
    try {
      for await (const chunk of response as AsyncIterable<Buffer>) {
        const start = Math.max(offset - position, 0);
        if (start < chunk.length) chunks.push(chunk.subarray(start, offset + length - position));
        position += chunk.length;
        if (position > offset + length) break;
        if (position - offset > MAX_BODY_BYTES)
          throw repositoryError(`${this.service} sent over 1gb at once`);
      }
    } catch (error) {
      throw this.explain(error);
    }
    return Buffer.concat(chunks);
  }

  /** Where a redirect leads. Undefined for any other answer. */
  redirectOf(response: http.IncomingMessage, from: URL): URL | undefined {
    if (!REDIRECTS.includes(response.statusCode!)) return undefined;
    response.resume();
    const { location } = response.headers;
    if (location && URL.canParse(location, from.href)) return new URL(location, from);
    throw new ServiceError(this.service, response.statusCode, 'BadLocation');
  }

  /** Repeats what can be repeated without harm, as long as its failure is a passing one. */
  async retrying<T>(attempt: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    for (let retries = 0; ; retries++) {
      try {
        return await attempt();
      } catch (error) {
        if (!(error instanceof ServiceError && error.isPassing) || retries === this.retries) throw error;
        await pause(Math.min(FIRST_RETRY_MS * 2 ** retries, LONGEST_RETRY_MS), undefined, { signal });
      }
    }
  }

  private explain(error: unknown): Error {
    if (isAnnalError(error) || error instanceof ServiceError) return error;
    return new ServiceError(this.service, undefined, codeOf(error));
  }
}

/** Content can fail after its last byte, and the server must not have the whole body by then. */
async function* withLastChunkHeld({ chunks }: BlobContent): AsyncIterable<Buffer> {
  let held: Buffer | undefined;
  for await (const chunk of chunks) {
    if (held) yield held;
    held = chunk;
  }
  if (held) yield held;
}

export function rangeHeaderOf({ offset, length }: { offset: number; length: number }): string {
  return `bytes=${offset}-${offset + length - 1}`;
}
