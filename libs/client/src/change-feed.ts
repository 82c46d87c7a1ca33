import { setTimeout as pause } from 'node:timers/promises';
import { parseJson } from '#json';
import type { Version } from './documents';
import { AnnalRequestError } from './request-error';
import type { RestConnection } from './rest-connection';
import { type ServerEvent, serverEvents } from './server-events';

export interface Change<Document> extends Version<Document> {
  _index: string;
  _id: string;
  /** Pass it as `since` to go on after this change. */
  cursor: string;
}

export interface FeedOptions {
  /** A cursor, or `now`. Default: the first change. */
  since?: string;
  /** Hears why the feed is about to connect again. */
  onRetry?: (error: unknown) => void;
  /** Hears the earliest time that is still whole, if the feed starts before changes that have been deleted. */
  onExpired?: (earliestTime: string) => void;
}

/** The pause before connecting again, in milliseconds, doubles from the first to the last. */
const FIRST_BACKOFF_MS = 100;
const MAX_BACKOFF_MS = 5000;
/** Milliseconds after which a connection counts as dead: three of the server's heartbeats. */
const SILENCE_MS = 45_000;
const TOO_MANY_REQUESTS = 429;

function isFinal(error: unknown): boolean {
  return error instanceof AnnalRequestError && error.status < 500 && error.status !== TOO_MANY_REQUESTS;
}

/** The events of one connection. Time that the reader takes over an event does not count as silence. */
async function* connection(
  rest: RestConnection,
  path: string,
  since: string | undefined,
  signal: AbortSignal,
): AsyncGenerator<ServerEvent> {
  const ending = new AbortController();
  const end = (): void => ending.abort();
  signal.addEventListener('abort', end);
  let silence = setTimeout(end, SILENCE_MS);
  try {
    const options = { query: { since }, headers: { accept: 'text/event-stream' }, signal: ending.signal };
    for await (const event of serverEvents((await rest.send('GET', path, options)).body!)) {
      clearTimeout(silence);
      yield event;
      silence = setTimeout(end, SILENCE_MS);
    }
  } finally {
    clearTimeout(silence);
    signal.removeEventListener('abort', end);
    end();
  }
}

/** Each change once, across lost connections, until `signal` aborts or the server refuses the feed for good. */
export async function* followChanges<Document>(
  rest: RestConnection,
  path: string,
  { since, onRetry, onExpired }: FeedOptions,
  signal: AbortSignal,
): AsyncGenerator<Change<Document>> {
  for (
    let backoffMs = FIRST_BACKOFF_MS;
    !signal.aborted;
    backoffMs = Math.min(backoffMs * 2, MAX_BACKOFF_MS)
  ) {
    try {
      for await (const { id, event, data } of connection(rest, path, since, signal)) {
        if (signal.aborted) return;
        const value = data === undefined ? undefined : (parseJson(data) as object);
        if (event === 'error') throw new AnnalRequestError((value as { status: number }).status, value);
        since = id ?? since;
        backoffMs = FIRST_BACKOFF_MS;
        if (event === 'expired') onExpired?.((value as { earliest_time: string }).earliest_time);
        else if (value) yield { ...value, cursor: id } as Change<Document>;
      }
    } catch (error) {
      if (isFinal(error)) throw error;
      if (!signal.aborted) onRetry?.(error);
    }
    await pause(backoffMs, undefined, { signal }).catch(() => {});
  }
}
