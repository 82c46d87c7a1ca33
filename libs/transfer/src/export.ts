import { AnnalError } from '#errors';
import { parseSource, type SourceObject, stringifyJson } from '#json';
import type { RestClient } from './rest-client';

export interface ExportOptions {
  index: string;
  /** Every version and delete, oldest first within each shard, in place of the current documents. */
  history?: boolean;
  asOf?: string;
  /** Documents that are fetched, and held in memory, at a time. */
  pageSize: number;
  /** Hears the earliest time that is still whole, if versions from before it have been deleted. */
  onExpired?: (earliestTime: string) => void;
}

/** How long the reader may take over one page. A scroll is only a timestamp, so a long life costs nothing. */
const SCROLL_LIFE = '1h';

const DOCUMENT_FIELDS = ['_index', '_id', '_routing', '_source'];
const VERSION_FIELDS = [
  '_index',
  '_id',
  '_routing',
  '_op',
  '_version',
  '_recorded_at',
  '_actor',
  '_reason',
  '_source',
];

interface Page {
  scrollId: string;
  hits: SourceObject[];
  earliestTime?: string;
}

function pageOf(text: string): Page {
  const response = parseSource(text) as SourceObject;
  const shards = response.get('_shards') as SourceObject;
  if (shards.get('failed') !== 0 || response.get('timed_out') === true) {
    const failures = stringifyJson(shards.get('failures') ?? []);
    throw new AnnalError('incomplete_export_exception', `not every shard answered: ${failures}`);
  }
  const hits = (response.get('hits') as SourceObject).get('hits') as SourceObject[];
  const earliestTime = response.get('earliest_time') as string | undefined;
  return { scrollId: response.get('_scroll_id') as string, hits, earliestTime };
}

function lineOf(hit: SourceObject, fields: string[]): string {
  if (!hit.has('_source') && hit.get('_op') !== 'delete') {
    const reason = `the index [${String(hit.get('_index'))}] does not give out _source, so it cannot be exported`;
    throw new AnnalError('incomplete_export_exception', reason);
  }
  return `${stringifyJson(new Map(fields.map((field) => [field, hit.get(field) ?? undefined])))}\n`;
}

async function firstPage(
  client: RestClient,
  { index, history, asOf, pageSize }: ExportOptions,
): Promise<Page> {
  const targets = index.split(',').map((name) => (history ? `${name}::history` : name));
  const parameters = new URLSearchParams({ scroll: SCROLL_LIFE, ...(asOf !== undefined && { as_of: asOf }) });
  // This is the order of each shard's log, and the only one in which a page costs the same however large the index.
  const search = { size: pageSize, sort: ['_doc'] };
  const path = `/${encodeURIComponent(targets.join(','))}/_search?${parameters}`;
  return pageOf(await client.send('POST', path, JSON.stringify(search)));
}

/** An index as it stood when the export began: NDJSON that an import reads back, a page of lines at a time. */
export async function* exportIndex(client: RestClient, options: ExportOptions): AsyncIterable<string> {
  const fields = options.history ? VERSION_FIELDS : DOCUMENT_FIELDS;
  let page = await firstPage(client, options);
  if (page.earliestTime) options.onExpired?.(page.earliestTime);
  try {
    while (page.hits.length > 0) {
      yield page.hits.map((hit) => lineOf(hit, fields)).join('');
      const next = JSON.stringify({ scroll: SCROLL_LIFE, scroll_id: page.scrollId });
      page = pageOf(await client.send('POST', '/_search/scroll', next));
    }
  } finally {
    // A scroll that cannot be cleared expires.
    await client
      .send('DELETE', '/_search/scroll', JSON.stringify({ scroll_id: page.scrollId }))
      .catch(() => {});
  }
}
