import { type IncomingMessage, request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { text as readText } from 'node:stream/consumers';
import { AnnalError, type ErrorDescription, illegalArgument, messageOf } from '#errors';
import { BackOff } from './back-off';
import type { Notify } from './operation';

export const TOO_MANY_REQUESTS = 429;
/** The system's codes for a connection that was never made. */
const NEVER_CONNECTED = ['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN', 'EHOSTUNREACH', 'UND_ERR_CONNECT_TIMEOUT'];

/** An error's reason, followed by those of its causes. */
export function reasonsOf({ reason, caused_by }: ErrorDescription): string {
  return caused_by ? `${reason}: ${reasonsOf(caused_by)}` : reason;
}

/** A request that failed. `inDoubt` says that it may have had its effect all the same. */
export class RequestFailed extends AnnalError {
  constructor(
    reason: string,
    readonly inDoubt: boolean,
  ) {
    super('request_failed_exception', reason);
  }
}

function refusalOf(status: number, text: string): RequestFailed {
  let reason = text.slice(0, 200);
  try {
    reason = reasonsOf((JSON.parse(text) as { error: ErrorDescription }).error) ?? reason;
  } catch {
    // A proxy or another program answered, and its own words will have to do.
  }
  return new RequestFailed(`the server answered ${status}: ${reason}`, status >= 500);
}

/** Talks to a gateway, and waits while it is busy. */
export class RestClient {
  private readonly base: string;
  private readonly credentials: Record<string, string> = {};

  /** A user and password in the URL are sent as Basic authentication. `notify` hears of long waits. */
  constructor(
    url: string,
    private readonly notify: Notify,
  ) {
    const full = url.includes('://') ? url : `http://${url}`;
    if (!/^https?:/.test(full) || !URL.canParse(full)) {
      throw illegalArgument('--url must look like http://127.0.0.1:9200');
    }
    const { origin, pathname, username, password } = new URL(full);
    this.base = origin + pathname.replace(/\/$/, '');
    const login = decodeURIComponent(`${username}:${password}`);
    if (login !== ':') this.credentials.authorization = `Basic ${Buffer.from(login).toString('base64')}`;
  }

  /** Gives the text of a successful answer, and throws `RequestFailed` otherwise. */
  async send(
    method: string,
    path: string,
    body: string,
    headers: Record<string, string> = {},
  ): Promise<string> {
    const request = {
      method,
      body,
      headers: { 'content-type': 'application/json', ...this.credentials, ...headers },
    };
    const backOff = this.newBackOff();
    for (;;) {
      const { status, text } = await this.exchange(path, request);
      if (status < 300) return text;
      const refusal = refusalOf(status, text);
      if (status !== TOO_MANY_REQUESTS || !(await backOff.allowsRetry(refusal.message))) throw refusal;
    }
  }

  /** The bytes of a successful answer as they come. Unlike `fetch`, it waits however long the server is silent. */
  async *stream(method: string, path: string, body?: string): AsyncIterable<Buffer> {
    const send = this.base.startsWith('https:') ? httpsRequest : httpRequest;
    const headers = { 'content-type': 'application/json', ...this.credentials };
    try {
      const response = await new Promise<IncomingMessage>((resolve, reject) => {
        send(this.base + path, { method, headers }, resolve)
          .on('error', reject)
          .end(body);
      });
      if (response.statusCode! >= 300) throw refusalOf(response.statusCode!, await readText(response));
      yield* response;
    } catch (error) {
      throw error instanceof RequestFailed ? error : this.connectionFailure(error);
    }
  }

  /** Sends JSON and gives the parsed answer, for a request that may take hours. */
  async sendPatiently<Answer>(method: string, path: string, body: object = {}): Promise<Answer> {
    return JSON.parse(await readText(this.stream(method, path, JSON.stringify(body)))) as Answer;
  }

  newBackOff(): BackOff {
    return new BackOff(this.notify);
  }

  private async exchange(path: string, request: RequestInit): Promise<{ status: number; text: string }> {
    try {
      const response = await fetch(this.base + path, request);
      return { status: response.status, text: await response.text() };
    } catch (error) {
      throw this.connectionFailure((error as Error).cause ?? error);
    }
  }

  private connectionFailure(cause: unknown): RequestFailed {
    if (NEVER_CONNECTED.includes((cause as NodeJS.ErrnoException).code ?? ''))
      return new RequestFailed(
        `nothing answers at ${this.base}; start \`annal serve\`, or give --url`,
        false,
      );
    return new RequestFailed(`the connection to ${this.base} failed: ${messageOf(cause)}`, true);
  }
}
