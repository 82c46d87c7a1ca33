import { parseJson } from '#json';
import { encode } from './encode';
import { AnnalRequestError } from './request-error';

type Values = Record<string, string | number | bigint | boolean | Date | undefined>;

export interface RequestOptions {
  /** Those that are undefined are left out, here and in `headers`. */
  query?: Values;
  headers?: Values;
  /** A string is sent as it is, and anything else as JSON. */
  body?: unknown;
  signal?: AbortSignal;
}

function entriesOf(values: Values = {}): [string, string][] {
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  return given.map(([name, value]) => [name, value instanceof Date ? value.toISOString() : String(value)]);
}

/** A path of names and ids. A URL cannot hold `.` or `..` as a part: it would lead to another resource. */
export function pathOf(...parts: string[]): string {
  const unfit = parts.find((part) => /^\.{0,2}$/.test(part));
  if (unfit !== undefined) throw new TypeError(`[${unfit}] cannot be part of a URL`);
  return parts.map((part) => `/${encodeURIComponent(part)}`).join('');
}

export async function bodyOf(response: Response): Promise<unknown> {
  const text = await response.text();
  return text && response.headers.get('content-type')?.includes('json') ? parseJson(text) : text;
}

export class RestConnection {
  private readonly base: string;

  constructor(
    url: string,
    private readonly headers: Values,
  ) {
    this.base = new URL(url).href.replace(/\/$/, '');
  }

  /** Throws `AnnalRequestError` unless the status is 2xx. */
  async send(
    method: string,
    path: string,
    { query, headers, body, signal }: RequestOptions,
  ): Promise<Response> {
    const parameters = new URLSearchParams(entriesOf(query));
    const fields = [{ 'content-type': 'application/json' }, this.headers, headers].flatMap(entriesOf);
    const response = await fetch(`${this.base}${path}${parameters.size > 0 ? `?${parameters}` : ''}`, {
      method,
      // A header's characters go out as single bytes, so text is given as its UTF-8.
      headers: Object.fromEntries(
        fields.map(([name, value]) => [name.toLowerCase(), Buffer.from(value).toString('latin1')]),
      ),
      body: body === undefined || typeof body === 'string' ? body : encode(body),
      signal,
    });
    if (!response.ok) throw new AnnalRequestError(response.status, await bodyOf(response));
    return response;
  }
}
