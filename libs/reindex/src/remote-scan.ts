import { AnnalError } from '#errors';
import {
  isJsonObject,
  type JsonObject,
  type SourceObject,
  type SourceValue,
  stringifyJson,
  toPlain,
} from '#json';
import type { Hit, HitPage } from './hit-page';
import type { RemoteCluster } from './remote-cluster';

export interface RemoteSearch {
  indices: string[];
  body: JsonObject;
  /** Milliseconds for which the remote is to keep the scroll, from the page that is about to be read. */
  keepAliveMs: () => number;
}

/** Scrolls through a search of another server, and clears the scroll however it ends. Numbers stay as they are. */
export async function* scanRemote(
  remote: RemoteCluster,
  { indices, body, keepAliveMs }: RemoteSearch,
  signal: AbortSignal,
): AsyncGenerator<HitPage> {
  const keepAlive = (): string => `${Math.ceil(keepAliveMs())}ms`;
  const path = `/${indices.map(encodeURIComponent).join()}/_search?scroll=${keepAlive()}`;
  let response = await remote.call('POST', path, body, signal);
  try {
    for (;;) {
      const page = pageOf(response, remote);
      yield page;
      if (page.hits.length === 0) return;
      const next = { scroll: keepAlive(), scroll_id: response.get('_scroll_id') };
      response = await remote.call('POST', '/_search/scroll', next, signal);
    }
  } finally {
    // It expires by itself if this fails.
    await remote
      .call('DELETE', '/_search/scroll', { scroll_id: [response.get('_scroll_id')] })
      .catch(() => {});
  }
}

function pageOf(response: SourceObject, remote: RemoteCluster): HitPage {
  const failed = memberOf(response.get('_shards'), 'failed');
  if (failed || response.get('timed_out')) {
    const failures = stringifyJson(memberOf(response.get('_shards'), 'failures') ?? 'a time-out');
    throw faulty(remote, `gave only part of a batch: ${failures}`);
  }
  const hits = memberOf(response.get('hits'), 'hits');
  const total = memberOf(response.get('hits'), 'total');
  if (!Array.isArray(hits)) throw faulty(remote, 'did not answer as a search does');
  // Before Elasticsearch 7 the total is a bare number.
  return {
    hits: hits.map((hit) => hitOf(hit, remote)),
    total: Number(memberOf(total, 'value') ?? total) || 0,
  };
}

function hitOf(value: SourceValue, remote: RemoteCluster): Hit {
  const source = memberOf(value, '_source');
  if (value instanceof Map) value.delete('_source');
  const hit = toPlain(value);
  if (!isJsonObject(hit) || !isWellFormed(hit)) throw faulty(remote, 'sent a malformed hit');
  return { ...(hit as unknown as Hit), _source: source === undefined ? undefined : stringifyJson(source) };
}

function isWellFormed({ _id, _version, _routing, _actor, _reason }: JsonObject): boolean {
  const isVersion = typeof _version === 'bigint' || Number.isSafeInteger(_version);
  const areTexts = [_routing, _actor, _reason].every((text) => typeof (text ?? '') === 'string');
  return typeof _id === 'string' && _id !== '' && isVersion && areTexts;
}

function memberOf(value: SourceValue | undefined, name: string): SourceValue | undefined {
  return value instanceof Map ? value.get(name) : undefined;
}

function faulty({ address }: RemoteCluster, problem: string): AnnalError {
  return new AnnalError('connect_exception', `the remote [${address}] ${problem}`);
}
