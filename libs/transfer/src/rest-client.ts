import { type IncomingMessage, request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { text as readText } from 'node:stream/consumers';
import { AnnalError, type ErrorDescription, illegalArgument, messageOf } from '#errors';
import { BackOff } from './back-off';
import type { Notify } from './operation';

const UNAUTHENTICATED = 401;
export const TOO_MANY_REQUESTS = 429;
/** The system's codes for a connection that was never made. */
const NEVER_CONNECTED = ['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN', 'EHOSTUNREACH'];
const UNTRUSTED = /CERT|UNABLE_TO_VERIFY/;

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
  if (status === UNAUTHENTICATED) reason += '; give the key as --api-key or ANNAL_API_KEY';
  return new RequestFailed(`the server answered ${status}: ${reason}`, status >= 500);
}

export interface ClientSecurity {
  apiKey?: string;
  /** As PEM. It takes the place of the authorities that the system trusts. */
  ca?: Buffer;
}

/** Talks to a gateway, and waits while it is busy. */
export class RestClient {
  private readonly base: string;
  private readonly credentials: Record<string, string> = {};

  /** A user and password in the URL are sent as Basic authentication. `notify` hears of long waits. */
  constructor(
    url: string,
    private readonly notify: Notify,
    private readonly security: ClientSecurity = {},
  ) {
    const full = url.includes('://') ? url : `http://${url}`;
    if (!/^https?:/.test(full) || !URL.canParse(full)) {
      throw illegalArgument('--url must look like http://127.0.0.1:9200');
    }
    const { origin, pathname, username, password } = new URL(full);
    this.base = origin + pathname.replace(/\/$/, '');
    const login = decodeURIComponent(`${username}:${password}`);
    if (login !== ':') this.credentials.authorization = `Basic ${Buffer.from(login).toString('base64')}`;
    if (security.apiKey) this.credentials.authorization = `ApiKey ${security.apiKey.trim()}`;
  }

  /** Gives the text of a successful answer, and throws `RequestFailed` otherwise. */
  async send(
    method: string,
    path: string,
    body: string,
    headers: Record<string, string> = {},
  ): Promise<string> {
    const backOff = this.newBackOff();
    for (;;) {
      const { status, text } = await this.exchange(method, path, body, headers);
      if (status < 300) return text;
      const refusal = refusalOf(status, text);
      if (status !== TOO_MANY_REQUESTS || !(await backOff.allowsRetry(refusal.message))) throw refusal;
    }
  }

  /** The bytes of a successful answer as they come. It waits however long the server is silent. */
  async *stream(method: string, path: string, body?: string): AsyncIterable<Buffer> {
    try {
      const response = await this.open(method, path, body);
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

  private async exchange(
    method: string,
    path: string,
    body: string,
    headers: Record<string, string>,
  ): Promise<{ status: number; text: string }> {
    try {
      const response = await this.open(method, path, body, headers);
      return { status: response.statusCode!, text: await readText(response) };
    } catch (error) {
      throw this.connectionFailure(error);
    }
  }

  private open(
    method: string,
    path: string,
    body?: string,
    own?: Record<string, string>,
  ): Promise<IncomingMessage> {
    const send = this.base.startsWith('https:') ? httpsRequest : httpRequest;
    // As bytes, or Node would write the headers in the body's encoding.
    const bytes = Buffer.from(body ?? '');
    const headers = {
      'content-type': 'application/json',
      'content-length': bytes.length,
      ...this.credentials,
      ...own,
    };
    return new Promise((resolve, reject) => {
      send(this.base + path, { method, headers, ca: this.security.ca }, resolve)
        .on('error', reject)
        .end(bytes);
    });
  }

  private connectionFailure(cause: unknown): RequestFailed {
    const { code = '' } = cause as NodeJS.ErrnoException;
    if (UNTRUSTED.test(code)) {
      const reason = `the certificate of ${this.base} is not trusted (${messageOf(cause)}); give its authority as --ca`;
      return new RequestFailed(reason, false);
    }
    if (NEVER_CONNECTED.includes(code))
      return new RequestFailed(
        `nothing answers at ${this.base}; start \`annal serve\`, or give --url`,
        false,
      );
    return new RequestFailed(`the connection to ${this.base} failed: ${messageOf(cause)}`, true);
  }
}
