import http from 'node:http';
import https from 'node:https';
import { AnnalError, illegalArgument, isAnnalError, messageOf } from '#errors';
import {
  isJsonObject,
  parseSource,
  type SourceObject,
  type SourceValue,
  stringifyJson,
  toPlain,
} from '#json';
import { formatByteSize, matchesWildcard, timerDelayOf } from '#notation';

/** Bytes of one response. OpenSearch's limit for the same, which a smaller batch always gets under. */
const MAX_RESPONSE_BYTES = 100 * 1024 * 1024;
/** Milliseconds, for connecting and for silence alike, as in OpenSearch. */
const DEFAULT_TIMEOUT_MS = 30_000;

export interface RemoteOptions {
  /** Such as `https://old.example:9200`, and perhaps a path after it. */
  host: string;
  username?: string;
  password?: string;
  headers?: Record<string, unknown>;
  /** Milliseconds. */
  connect_timeout?: number;
  socket_timeout?: number;
}

/** Another server with the OpenSearch API. Requests go to its allowed address alone: no redirect is followed. */
export class RemoteCluster {
  /** Host and port, with no secret in it. */
  readonly address: string;
  private readonly url: URL;
  private readonly headers: Record<string, string> = { 'content-type': 'application/json' };

  /** `allowlist` has patterns of host and port, separated by commas. Refuses a host that fits none. */
  constructor(
    private readonly options: RemoteOptions,
    allowlist = '',
  ) {
    this.url = parseHost(options.host);
    this.address = `${this.url.hostname}:${this.url.port || (this.url.protocol === 'https:' ? 443 : 80)}`;
    if (
      !allowlist.split(',').some((pattern) => matchesWildcard(pattern.trim().toLowerCase(), this.address))
    ) {
      throw illegalArgument(
        `[${this.address}] is not in [reindex.remote.allowlist]; ` +
          `to allow it, start Annal with --set reindex.remote.allowlist=${this.address}`,
      );
    }
    if ((options.username === undefined) !== (options.password === undefined)) {
      throw illegalArgument('[remote] needs [username] and [password] together');
    }
    for (const [name, value] of Object.entries(options.headers ?? {})) this.addHeader(name, value);
  }

  /** A refusal keeps the remote's error type. Any other failure is a `connect_exception`. */
  async call(method: string, path: string, body: object, signal?: AbortSignal): Promise<SourceObject> {
    try {
      const response = await this.send(method, path, stringifyJson(body), signal);
      return this.interpret(response.statusCode!, await readText(response));
    } catch (error) {
      if (isAnnalError(error)) throw error;
      throw new AnnalError('connect_exception', `the remote [${this.address}] failed: ${messageOf(error)}`);
    }
  }

  private addHeader(name: string, value: unknown): void {
    try {
      if (typeof value !== 'string') throw new Error('its value must be text');
      http.validateHeaderName(name);
      http.validateHeaderValue(name, value);
      this.headers[name.toLowerCase()] = value;
    } catch (error) {
      throw illegalArgument(`[remote.headers] cannot have [${name}]: ${messageOf(error)}`);
    }
  }

  private send(
    method: string,
    path: string,
    body: string,
    signal?: AbortSignal,
  ): Promise<http.IncomingMessage> {
    const { username, password, connect_timeout: connecting, socket_timeout: silence } = this.options;
    const options = {
      method,
      path: this.url.pathname.replace(/\/$/, '') + path,
      headers: { ...this.headers, 'content-length': Buffer.byteLength(body) },
      auth: username === undefined ? undefined : `${username}:${password}`,
      timeout: timerDelayOf(connecting ?? DEFAULT_TIMEOUT_MS),
      signal,
    };
    return new Promise((resolve, reject) => {
      const request = (this.url.protocol === 'https:' ? https : http).request(this.url, options, resolve);
      // This one takes over once the socket is connected.
      request.setTimeout(timerDelayOf(silence ?? DEFAULT_TIMEOUT_MS));
      request.on('timeout', () => request.destroy(new Error('it did not answer in time')));
      request.on('error', reject).end(body);
    });
  }

  private interpret(status: number, text: string): SourceObject {
    if (status >= 300 && status < 400) throw new Error(`it redirects (${status}); name the server itself`);
    const body = parseOrNull(text);
    if (!(body instanceof Map)) throw new Error(`its answer (${status}) is not a JSON object`);
    if (status < 300) return body;
    const error = toPlain(body.get('error') ?? null);
    if (!isJsonObject(error) || typeof error.type !== 'string') {
      throw new Error(`it answered ${status}: ${stringifyJson(error)}`);
    }
    throw new AnnalError(
      error.type,
      `the remote [${this.address}] answered ${status}: ${String(error.reason)}`,
    );
  }
}

function parseHost(host: string): URL {
  const url = URL.canParse(host) ? new URL(host) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password && !url.search) return url;
  throw illegalArgument(
    '[remote.host] must be like https://host:9200, with any credentials in [username] and [password]',
  );
}

async function readText(response: http.IncomingMessage): Promise<string> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    length += chunk.length;
    if (length > MAX_RESPONSE_BYTES) {
      const limit = formatByteSize(MAX_RESPONSE_BYTES);
      throw illegalArgument(`a batch from the remote is over the limit of ${limit}; lower [source.size]`);
    }
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

function parseOrNull(text: string): SourceValue {
  try {
    return parseSource(text);
  } catch {
    return null;
  }
}
