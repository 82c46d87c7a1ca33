import { linkTo, type Parameters } from '../address';
import { DocumentLink } from '../parts/document-link';
import { Badge, Moment } from '../parts/figures';
import { PageButtons, totalOf } from '../parts/paging';
import { Empty, Expired, Loaded } from '../parts/states';
import { type Column, Table } from '../parts/table';
import { useLoad } from '../server/use-load';
import { type DocumentName, type SearchAnswer, searchHistory, type Version } from '../server/versions';

const PAGE_SIZE = 50;

type Entry = DocumentName & Version;

const COLUMNS: Column<Entry>[] = [
  { title: 'When (UTC)', cell: ({ _recorded_at }) => <Moment at={_recorded_at} /> },
  { title: 'What', cell: ({ _op }) => <Badge word={_op} /> },
  { title: 'Document', cell: (entry) => <DocumentLink name={entry} shown={{ to: String(entry._seq_no) }} /> },
  { title: 'Version', kind: 'number', cell: ({ _version }) => String(_version) },
  { title: 'Who', cell: ({ _actor }) => _actor },
  { title: 'Why', kind: 'prose', cell: ({ _reason }) => _reason },
];

const keyOf = ({ _index, _id, _seq_no }: Entry): string => `${_index}/${_id}/${_seq_no}`;

function searchOf({ id, actor, op, since, until, page }: Parameters): object {
  const filter = [
    id && { term: { _id: id } },
    actor && { term: { _actor: actor } },
    op && { term: { _op: op } },
    (since || until) && { range: { _recorded_at: { gte: since, lte: until } } },
  ];
  return {
    query: { bool: { filter: filter.filter(Boolean) } },
    sort: { _recorded_at: 'desc' },
    from: (Number(page ?? 1) - 1) * PAGE_SIZE,
    size: PAGE_SIZE,
    _source: false,
  };
}

export function Trail({ index, filters, round }: { index: string; filters: Parameters; round: number }) {
  const inputs = [index, linkTo('audit', filters), round];
  const answer = useLoad((signal) => searchHistory(index, searchOf(filters), signal), inputs);
  const page = Number(filters.page ?? 1);

  const show = ({ hits: { total, hits } }: SearchAnswer<Version>) => {
    if (total.value === 0)
      return <Empty title="No change matches">New ones appear here as they happen.</Empty>;
    return (
      <>
        <div class="row">
          <h2 class="grow">{totalOf(total, 'change')}</h2>
          <PageButtons page={page} pageSize={PAGE_SIZE} total={total} back="Newer" forward="Older" />
        </div>
        <Table label="Changes" columns={COLUMNS} rows={hits} keyOf={keyOf} />
      </>
    );
  };
  return (
    <Loaded load={answer}>
      {(loaded) => (
        <>
          <Expired until={loaded.earliest_time} />
          {show(loaded)}
        </>
      )}
    </Loaded>
  );
}
