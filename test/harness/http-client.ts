import { Agent, type IncomingHttpHeaders, type IncomingMessage, request } from 'node:http';
import { buffer } from 'node:stream/consumers';

export interface HttpResponse {
  status: number;
  headers: IncomingHttpHeaders;
  /** The body as it was sent, for checks on digits and key order. */
  text: string;
  /** The parsed body, if it is JSON. */
  body: ReturnType<typeof JSON.parse>;
}

type Headers = Record<string, string>;

/** One line for each value; a string stands as it is. */
export function ndjson(lines: unknown[]): string {
  return lines.map((line) => `${typeof line === 'string' ? line : JSON.stringify(line)}\n`).join('');
}

/** A string or Buffer is sent as it is and any other body as JSON. No status makes it throw. */
export class HttpClient {
  /** It drops an idle connection before the server does, which could happen under a request just sent. */
  private readonly agent = new Agent({ keepAlive: true, timeout: 30_000 });

  /** `ownHeaders` go with every request. */
  constructor(
    public url: string,
    private readonly ownHeaders: Headers = {},
  ) {}

  async request(method: string, path: string, body?: unknown, headers: Headers = {}): Promise<HttpResponse> {
    const payload = typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body);
    const content = payload !== undefined && {
      'content-type': 'application/json',
      'content-length': Buffer.byteLength(payload),
    };
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const options = { method, headers: { ...content, ...this.ownHeaders, ...headers }, agent: this.agent };
      request(new URL(path, this.url), options, resolve).on('error', reject).end(payload);
    });
    const text = (await buffer(response)).toString();
    const isJson = text !== '' && /^application\/(\S+\+)?json/.test(response.headers['content-type'] ?? '');
    return {
      status: response.statusCode!,
      headers: response.headers,
      text,
      body: isJson ? JSON.parse(text) : undefined,
    };
  }

  get(path: string, body?: unknown, headers?: Headers) {
    return this.request('GET', path, body, headers);
  }

  head(path: string, headers?: Headers) {
    return this.request('HEAD', path, undefined, headers);
  }

  put(path: string, body?: unknown, headers?: Headers) {
    return this.request('PUT', path, body, headers);
  }

  post(path: string, body?: unknown, headers?: Headers) {
    return this.request('POST', path, body, headers);
  }

  delete(path: string, body?: unknown, headers?: Headers) {
    return this.request('DELETE', path, body, headers);
  }

  /** Posts lines as NDJSON, to `_bulk` or `_msearch`. */
  bulk(path: string, lines: unknown[], headers?: Headers) {
    return this.post(path, ndjson(lines), { 'content-type': 'application/x-ndjson', ...headers });
  }

  protected dropConnections(): void {
    this.agent.destroy();
  }
}
