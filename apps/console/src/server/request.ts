import { AnnalError, type ErrorDescription } from '#errors';
import { parseSource, type SourceValue, stringifyJson, toPlain } from '#json';
import { askForKey, currentKey } from './api-key';

export interface RequestOptions {
  /** With one, the request is a POST. */
  body?: object;
  headers?: Record<string, string>;
  signal?: AbortSignal;
  /** A status other than 200 whose body is an answer, unless it holds an `error`. */
  accept?: number;
}

/** A template for a URL, in which each value is escaped. */
export function url(parts: TemplateStringsArray, ...values: (string | number | bigint)[]): string {
  return String.raw(parts, ...values.map((value) => encodeURIComponent(String(value))));
}

/** Calls the gateway. Every `_source` in the answer is a `SourceValue`. Throws an `AnnalError` if it refuses. */
export async function request<Answer>(path: string, options: RequestOptions = {}): Promise<Answer> {
  const response = await send(path, options);
  if (response.status === 401) askForKey();
  if (!response.headers.get('content-type')?.includes('json')) {
    throw new AnnalError(
      'bad_gateway',
      `Something other than Annal answered, with status ${response.status}.`,
    );
  }
  const answer = keepingSources(parseSource(await response.text())) as { error?: ErrorDescription | string };
  if (response.ok || (response.status === options.accept && !answer.error)) return answer as Answer;
  throw refusalOf(answer.error ?? `The server answered with status ${response.status}.`);
}

async function send(path: string, { body, headers, signal }: RequestOptions): Promise<Response> {
  const key = currentKey();
  try {
    return await fetch(path, {
      method: body ? 'POST' : 'GET',
      body: body && stringifyJson(body),
      headers: {
        ...(body && { 'content-type': 'application/json' }),
        ...(key && { authorization: `ApiKey ${key}` }),
        ...headers,
      },
      // Otherwise the browser answers a 401 with its own prompt for a password.
      credentials: 'omit',
      signal,
    });
  } catch {
    throw new AnnalError('connection_failed', 'The server cannot be reached.');
  }
}

function refusalOf(error: ErrorDescription | string): AnnalError {
  if (typeof error === 'string') return new AnnalError('request_refused', error);
  const [cause = error] = (error.root_cause ?? []) as ErrorDescription[];
  return AnnalError.from(cause);
}

/** Plain objects would reorder a document's keys and respell its numbers. */
function keepingSources(value: SourceValue): unknown {
  if (Array.isArray(value)) return value.map(keepingSources);
  if (!(value instanceof Map)) return toPlain(value);
  return Object.fromEntries(
    [...value].map(([key, item]) => [key, key === '_source' ? item : keepingSources(item)]),
  );
}
