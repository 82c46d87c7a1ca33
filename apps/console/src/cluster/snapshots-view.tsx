import { Badge, formatCount, Moment, Share } from '../parts/figures';
import { Empty, Loaded } from '../parts/states';
import { type Column, Table } from '../parts/table';
import { request, url } from '../server/request';
import { REFRESH_MS, useLoad } from '../server/use-load';

/** Snapshots shown of one repository: the newest. */
const MAX_SNAPSHOTS = 100;

interface Snapshot {
  snapshot: string;
  state: string;
  indices: string[];
  start_time_in_millis: number;
  duration_in_millis: number;
  shards: { total: number; successful: number };
  reason?: string;
}

interface Running {
  snapshot: string;
  stats: Record<'incremental' | 'processed', { size_in_bytes: number }>;
}

type Row = Snapshot & { running?: Running };

async function loadSnapshots(repository: string, signal: AbortSignal): Promise<Row[]> {
  const newest = url`/_snapshot/${repository}/_all?sort=start_time&order=desc&size=${MAX_SNAPSHOTS}`;
  const [all, active] = await Promise.all([
    request<{ snapshots: Snapshot[] }>(newest, { signal }),
    request<{ snapshots: Running[] }>(url`/_snapshot/${repository}/_status`, { signal }),
  ]);
  return all.snapshots.map((row) => ({
    ...row,
    running: active.snapshots.find(({ snapshot }) => snapshot === row.snapshot),
  }));
}

function progressOf({ running, shards, reason }: Row) {
  if (!running) return reason ?? `${shards.successful} of ${shards.total} shards saved`;
  const { processed, incremental } = running.stats;
  return <Share label="Uploaded" part={processed.size_in_bytes} whole={incremental.size_in_bytes} />;
}

const COLUMNS: Column<Row>[] = [
  { title: 'Snapshot', cell: ({ snapshot }) => <strong>{snapshot}</strong> },
  { title: 'State', cell: ({ state }) => <Badge word={state} /> },
  { title: 'Progress', cell: progressOf },
  { title: 'Started (UTC)', cell: (row) => <Moment at={row.start_time_in_millis} /> },
  {
    title: 'Took',
    kind: 'number',
    cell: (row) => (row.running ? undefined : `${formatCount(row.duration_in_millis / 1000)} s`),
  },
  { title: 'Indices', cell: ({ indices }) => indices.join(', ') },
];

/** Each repository loads by itself, so one that is out of reach hides no other. */
function Repository({ name, type }: { name: string; type: string }) {
  const snapshots = useLoad((signal) => loadSnapshots(name, signal), [name], REFRESH_MS);
  const show = (rows: Row[]) =>
    rows.length > 0 ? (
      <Table label={name} columns={COLUMNS} rows={rows} />
    ) : (
      <Empty title="No snapshot yet" />
    );
  return (
    <section class="stack">
      <h2>
        {name} <Badge word={type} />
      </h2>
      <Loaded load={snapshots}>{show}</Loaded>
    </section>
  );
}

type Repositories = Record<string, { type: string }>;

export function SnapshotsView() {
  const repositories = useLoad((signal) => request<Repositories>('/_snapshot', { signal }), [], REFRESH_MS);
  const show = (found: Repositories) =>
    Object.keys(found).length > 0 ? (
      Object.entries(found).map(([name, { type }]) => <Repository key={name} name={name} type={type} />)
    ) : (
      <Empty title="There is no repository yet">
        Register one with <code>PUT /_snapshot/NAME</code>, and its snapshots appear here.
      </Empty>
    );
  return (
    <>
      <h1>Snapshots</h1>
      <Loaded load={repositories}>{show}</Loaded>
    </>
  );
}
