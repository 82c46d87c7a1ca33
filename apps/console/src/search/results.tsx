import { getOwn, type Long, type SourceObject } from '#json';
import { DocumentLink } from '../parts/document-link';
import { counted, formatCount } from '../parts/figures';
import { PageButtons, totalOf } from '../parts/paging';
import { Empty, Loaded } from '../parts/states';
import { type Column, Table } from '../parts/table';
import { request, url } from '../server/request';
import { useLoad } from '../server/use-load';
import type { DocumentName, SearchAnswer } from '../server/versions';
import { cellOf, HIGHLIGHT, leavesOf } from './hit-cells';

const PAGE_SIZE = 25;
/** Fields that fit side by side. A document's own page has all. */
const MAX_FIELD_COLUMNS = 7;

interface Hit extends DocumentName {
  _version: Long;
  _seq_no: number;
  _source?: SourceObject;
  highlight?: Record<string, string[]>;
}

interface Search {
  index: string;
  q?: string;
  at?: string;
  /** From 1. */
  page: number;
  /** Goes up when the same search is to run again. */
  round: number;
}

function search({ index, q, at, page }: Search, signal: AbortSignal): Promise<SearchAnswer<Hit>> {
  const body = {
    query: q ? { query_string: { query: q, default_operator: 'and' } } : undefined,
    sort: q ? undefined : { _recorded_at: 'desc' },
    highlight: q ? HIGHLIGHT : undefined,
    from: (page - 1) * PAGE_SIZE,
    size: PAGE_SIZE,
    version: true,
    seq_no_primary_term: true,
  };
  return request(url`/${index}/_search` + (at ? url`?as_of=${at}` : ''), { body, signal });
}

function columnsOf(hits: Hit[]): Column<Hit>[] {
  const leaves = new Map(hits.map((hit) => [hit, new Map(leavesOf(hit._source))]));
  const fields = new Set([...leaves.values()].flatMap((values) => [...values.keys()]));
  const columnOf = (field: string): Column<Hit> => ({
    title: field,
    cell: (hit) => cellOf(leaves.get(hit)!.get(field), getOwn(hit.highlight ?? {}, field)?.[0]),
  });
  return [
    { title: 'Document', cell: (hit) => <DocumentLink name={hit} shown={{ to: String(hit._seq_no) }} /> },
    ...[...fields].slice(0, MAX_FIELD_COLUMNS).map(columnOf),
    { title: 'Version', kind: 'number', cell: ({ _version }) => String(_version) },
  ];
}

export function Results(wanted: Search) {
  const { index, q, at, page, round } = wanted;
  const answer = useLoad((signal) => search(wanted, signal), [index, q, at, page, round]);

  const show = ({ hits: { total, hits }, took, _shards }: SearchAnswer<Hit>) => (
    <>
      {_shards.failed > 0 && (
        <p class="notice bad">{counted(_shards.failed, 'shard')} failed, so documents may be missing.</p>
      )}
      {total.value === 0 ? (
        <Empty title={at ? 'No document matched at that time' : 'No document matches'}>
          Try other words, or drag the slider to another time.
        </Empty>
      ) : (
        <>
          <div class="row">
            <h2 role="status">{totalOf(total, 'document')}</h2>
            <span class="faint grow">in {formatCount(took)} ms</span>
            <PageButtons
              page={page}
              pageSize={PAGE_SIZE}
              total={total}
              back="Previous page"
              forward="Next page"
            />
          </div>
          <Table label="Results" columns={columnsOf(hits)} rows={hits} />
        </>
      )}
    </>
  );
  return <Loaded load={answer}>{show}</Loaded>;
}
