import { Badge, counted, formatBytes, formatCount, Share } from '../parts/figures';
import { Empty, Loaded } from '../parts/states';
import { type Column, Table } from '../parts/table';
import { request } from '../server/request';
import { REFRESH_MS, useLoad } from '../server/use-load';

/** Copies that are listed, the worst first. */
const MAX_COPIES = 100;

interface NodeStats {
  name: string;
  roles: string[];
  process: { cpu: { percent: number }; mem: { resident_in_bytes: number } };
  fs: { total: { total_in_bytes: number; available_in_bytes: number } };
  caches: { block_cache: { size_in_bytes: number } };
}

interface NodesAnswer {
  _nodes: { failures?: { reason: string }[] };
  nodes: Record<string, NodeStats>;
}

type CatCopy = Record<'index' | 'shard' | 'prirep' | 'state', string> &
  Record<'node' | 'seq_no.max', string | null>;
/** `lag` is how many events it is behind its primary. It is unknown while either is not open. */
type Copy = CatCopy & { lag?: number };
type Node = NodeStats & { copies: Copy[] };

function withLag(copies: CatCopy[]): Copy[] {
  const keyOf = ({ index, shard }: CatCopy): string => `${index}/${shard}`;
  const primaries = new Map(copies.filter(({ prirep }) => prirep === 'p').map((copy) => [keyOf(copy), copy]));
  return copies.map((copy) => {
    const [own, leading] = [copy['seq_no.max'], primaries.get(keyOf(copy))?.['seq_no.max']];
    return { ...copy, lag: own && leading ? Math.max(0, Number(leading) - Number(own)) : undefined };
  });
}

async function loadCluster(signal: AbortSignal) {
  const [health, stats, listed] = await Promise.all([
    request<{ status: string }>('/_cluster/health', { signal }),
    request<NodesAnswer>('/_nodes/stats/process,fs,caches', { signal }),
    request<CatCopy[]>('/_cat/shards?format=json&h=index,shard,prirep,state,node,seq_no.max', { signal }),
  ]);
  const urgencyOf = ({ lag }: Copy): number => lag ?? Number.MAX_SAFE_INTEGER;
  const copies = withLag(listed).sort((a, b) => urgencyOf(b) - urgencyOf(a));
  const nodes = Object.values(stats.nodes).map((node) => ({
    ...node,
    copies: copies.filter((copy) => copy.node === node.name),
  }));
  return { status: health.status, failures: stats._nodes.failures ?? [], nodes, copies };
}

const lagOf = (lag: number): string => (lag === 0 ? 'current' : `${counted(lag, 'event')} behind`);

function DiskUse({ total_in_bytes: total, available_in_bytes: available }: NodeStats['fs']['total']) {
  return <Share label="Disk in use" part={total - available} whole={total} />;
}

const NODE_COLUMNS: Column<Node>[] = [
  { title: 'Node', cell: ({ name }) => <strong>{name}</strong> },
  { title: 'Roles', cell: ({ roles }) => roles.map((role) => <Badge word={role.replace('data_', '')} />) },
  { title: 'Copies', kind: 'number', cell: ({ copies }) => formatCount(copies.length) },
  { title: 'CPU', kind: 'number', cell: ({ process }) => `${process.cpu.percent}%` },
  { title: 'Memory', kind: 'number', cell: ({ process }) => formatBytes(process.mem.resident_in_bytes) },
  { title: 'Cache', kind: 'number', cell: ({ caches }) => formatBytes(caches.block_cache.size_in_bytes) },
  { title: 'Disk', cell: ({ fs }) => <DiskUse {...fs.total} /> },
  { title: 'Greatest lag', cell: ({ copies }) => lagOf(Math.max(0, ...copies.map(({ lag = 0 }) => lag))) },
];

const COPY_COLUMNS: Column<Copy>[] = [
  { title: 'Index', cell: ({ index }) => index },
  { title: 'Shard', kind: 'number', cell: ({ shard }) => shard },
  { title: 'Copy', cell: ({ prirep }) => (prirep === 'p' ? 'primary' : 'replica') },
  { title: 'State', cell: ({ state }) => <Badge word={state} /> },
  { title: 'Node', cell: ({ node }) => node },
  { title: 'Lag', cell: ({ lag }) => (lag === undefined ? undefined : lagOf(lag)) },
];

export function NodesView() {
  const cluster = useLoad(loadCluster, [], REFRESH_MS);
  return (
    <>
      <h1>Nodes {cluster.value && <Badge word={cluster.value.status} />}</h1>
      <Loaded load={cluster}>
        {({ failures, nodes, copies }) => (
          <>
            {failures.map(({ reason }) => (
              <p class="notice bad">{reason}</p>
            ))}
            {nodes.length > 0 ? (
              <Table label="Nodes" columns={NODE_COLUMNS} rows={nodes} />
            ) : (
              <Empty title="No data node answers">
                Start one with <code>annal data-node</code>.
              </Empty>
            )}
            {copies.length > 0 && (
              <>
                <h2>Shard copies{copies.length > MAX_COPIES && `: the ${MAX_COPIES} furthest behind`}</h2>
                <Table label="Shard copies" columns={COPY_COLUMNS} rows={copies.slice(0, MAX_COPIES)} />
              </>
            )}
          </>
        )}
      </Loaded>
    </>
  );
}
