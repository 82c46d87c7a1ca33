import { Controller } from '@nestjs/common';
import { MetadataView } from '#metadata';
import { COMPATIBLE_VERSION } from '../cluster/identity';
import { ShardStates } from '../cluster/shard-states';
import { Flag, type Reply, type RestRequest, Route } from '../http';
import { FIGURES, totalOf } from '../monitoring/index-metrics';
import { NodeSurvey, type SurveyedNode } from '../monitoring/node-survey';
import { copiesOf } from '../monitoring/shard-copies';
import { ShardSurvey } from '../monitoring/shard-survey';
import { percentOf } from '../monitoring/totals';
import { answerTable, CatParameters, type Column, column, optional } from './cat-table';

class NodesParameters extends CatParameters {
  @Flag() full_id?: boolean;
}

/** Characters of a node's id, unless `full_id` is set. */
const SHORT_ID_LENGTH = 4;

const ROLE_LETTERS = new Map([
  ['cluster_manager', 'm'],
  ['data', 'd'],
  ['data_content', 's'],
  ['data_hot', 'h'],
  ['data_warm', 'w'],
  ['data_cold', 'c'],
  ['data_frozen', 'f'],
]);

const usedDisk = ({ disk }: SurveyedNode) => disk.total - disk.available;
const usedMemory = ({ memory }: SurveyedNode) => memory.total - memory.free;
const lettersOf = ({ roles }: SurveyedNode) =>
  roles
    .map((role) => ROLE_LETTERS.get(role))
    .sort()
    .join('');

const NAME = column<SurveyedNode>('name,n', 'name of the node', ({ name }) => name);
const HOST = column<SurveyedNode>('host,h', 'its host', ({ host }) => host);
const IP = column<SurveyedNode>('ip,i', 'its address', ({ ip }) => ip);

const NODES: Column<SurveyedNode>[] = [
  IP,
  ...optional<SurveyedNode>([
    column('heap.current,hc,heapCurrent', 'heap in use', ({ heap }) => heap.used, 'bytes'),
  ]),
  column(
    'heap.percent,hp,heapPercent',
    'share of the heap in use',
    ({ heap }) => percentOf(heap.used, heap.max),
    'count',
  ),
  column(
    'ram.percent,rp,ramPercent',
    'share of the memory in use',
    (node) => percentOf(usedMemory(node), node.memory.total),
    'count',
  ),
  column('cpu', "the process's recent share of the processors", ({ cpu }) => cpu.percent, 'count'),
  ...['load_1m', 'load_5m', 'load_15m'].map((name, at) =>
    column<SurveyedNode>(name, 'load average', ({ os }) => os.loadAverages[at].toFixed(2), 'count'),
  ),
  column('node.role,r,role,nodeRole', 'a letter for each role', lettersOf),
  column('node.roles,rs', 'roles', ({ roles }) => roles.join()),
  column('cluster_manager,m,master', 'a star if the controller runs in it', ({ roles }) =>
    roles.includes('cluster_manager') ? '*' : '-',
  ),
  NAME,
  ...optional<SurveyedNode>([
    column('pid,p', 'process id', ({ pid }) => pid),
    column('http_address,http', 'address of the REST API', ({ httpAddress }) => httpAddress ?? '-'),
    column('version,v', 'release of OpenSearch whose API it speaks', () => COMPATIBLE_VERSION.number),
    column('uptime,u', 'how long it has run', ({ uptimeMs }) => uptimeMs, 'time'),
    column('heap.max,hm,heapMax', 'limit of the heap', ({ heap }) => heap.max, 'bytes'),
    column('ram.current,rc,ramCurrent', 'memory in use', usedMemory, 'bytes'),
    column('ram.max,rm,ramMax', 'memory of the machine', ({ memory }) => memory.total, 'bytes'),
    column('disk.total,dt,diskTotal', 'size of the disk', ({ disk }) => disk.total, 'bytes'),
    column('disk.used,du,diskUsed', 'space in use', usedDisk, 'bytes'),
    column('disk.avail,d,da,disk,diskAvail', 'space available', ({ disk }) => disk.available, 'bytes'),
    column(
      'disk.used_percent,dup,diskUsedPercent',
      'share in use',
      (node) => percentOf(usedDisk(node), node.disk.total),
      'count',
    ),
    column('file_desc.current,fdc', 'open files', (node) => node.fileDescriptors.open, 'count'),
    column(
      'file_desc.percent,fdp',
      'their share of the limit',
      ({ fileDescriptors: { open, max } }) => percentOf(open, max),
      'count',
    ),
    column('file_desc.max,fdm', 'limit of open files', (node) => node.fileDescriptors.max, 'count'),
  ]),
];

const ATTRIBUTES: Column<SurveyedNode & { attribute: [string, string] }>[] = [
  { ...NAME, name: 'node', aliases: ['name'] },
  HOST,
  IP,
  column('attr,attr.name', 'name of the attribute', ({ attribute }) => attribute[0]),
  column('value,attr.value', 'its value', ({ attribute }) => attribute[1]),
];

/** The row with no node counts the copies that are unassigned. */
const ALLOCATION: Column<{ copies: number; bytes?: number; node?: SurveyedNode }>[] = [
  column('shards,s', 'copies of shards', ({ copies }) => copies, 'count'),
  column('disk.indices,di,diskIndices', 'their size', ({ bytes }) => bytes, 'bytes'),
  column('disk.used,du,diskUsed', 'space in use', ({ node }) => node && usedDisk(node), 'bytes'),
  column('disk.avail,da,diskAvail', 'space available', ({ node }) => node?.disk.available, 'bytes'),
  column('disk.total,dt,diskTotal', 'size of the disk', ({ node }) => node?.disk.total, 'bytes'),
  column(
    'disk.percent,dp,diskPercent',
    'share in use',
    ({ node }) => node && percentOf(usedDisk(node), node.disk.total),
    'count',
  ),
  column('host,h', 'host of the node', ({ node }) => node?.host),
  column('ip', 'its address', ({ node }) => node?.ip),
  column('node,n', 'its name', ({ node }) => node?.name ?? 'UNASSIGNED'),
];

@Controller()
export class CatNodesController {
  constructor(
    private readonly metadata: MetadataView,
    private readonly survey: NodeSurvey,
    private readonly shards: ShardSurvey,
    private readonly states: ShardStates,
  ) {}

  @Route('GET /_cat/nodes', { right: 'read', query: NodesParameters })
  nodes(request: RestRequest<NodesParameters>): Promise<Reply> {
    const length = request.query.full_id ? undefined : SHORT_ID_LENGTH;
    const id = column<SurveyedNode>('id,nodeId', 'id of the node, which is its name', ({ name }) =>
      name.slice(0, length),
    );
    return answerTable(request, [...optional([id]), ...NODES], () => this.surveyed());
  }

  @Route('GET /_cat/nodeattrs', { right: 'read', query: CatParameters })
  attributes(request: RestRequest<CatParameters>): Promise<Reply> {
    return answerTable(request, ATTRIBUTES, async () =>
      (await this.surveyed()).flatMap((node) =>
        Object.entries(node.attributes).map((attribute) => ({ ...node, attribute })),
      ),
    );
  }

  @Route(['GET /_cat/allocation', 'GET /_cat/allocation/{nodes}'], { right: 'read', query: CatParameters })
  allocation(request: RestRequest<CatParameters>): Promise<Reply> {
    return answerTable(request, ALLOCATION, async () => {
      const metadata = await this.metadata.fresh();
      const everything = { metadata, indices: [...metadata.indices.values()] };
      const [{ nodes }, shards, reports] = await Promise.all([
        this.survey.of(metadata, request.path.nodes),
        this.shards.of(everything),
        this.states.survey(metadata),
      ]);
      const copies = copiesOf(everything, reports);
      const countOn = (node: string | null) => copies.filter((copy) => copy.node === node).length;
      const rows = nodes.map((node) => {
        const hosted = shards.filter((shard) => shard.node === node.name);
        return { node, copies: countOn(node.name), bytes: totalOf(hosted, FIGURES.store.size_in_bytes) };
      });
      return countOn(null) > 0 ? [...rows, { copies: countOn(null) }] : rows;
    });
  }

  private async surveyed(): Promise<SurveyedNode[]> {
    return (await this.survey.of(await this.metadata.fresh())).nodes;
  }
}
