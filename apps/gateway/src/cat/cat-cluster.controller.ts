import { Controller } from '@nestjs/common';
import { type ControllerStatus, GetControllerStatus } from '#protocol';
import { Bus, CONTROLLER } from '#transport';
import { activePercentOf, ClusterHealth, type HealthReport } from '../cluster/cluster-health';
import { CLUSTER_NAME } from '../cluster/identity';
import { GatewayIdentity } from '../gateway-identity';
import { Flag, Reply, type RestRequest, Route } from '../http';
import { Router } from '../http/router';
import { SearchService } from '../search/search.service';
import { TaskListing } from '../tasks/task-listing';
import { TaskRegistry } from '../tasks/task-registry';
import { answerTable, CatParameters, type Column, column, optional, timeOfDay } from './cat-table';
import { taskColumns, TasksParameters } from './task-columns';

class TimedParameters extends CatParameters {
  @Flag() ts = true;
}

const HEALTH: Column<HealthReport>[] = [
  column('cluster,cl', 'name of the cluster', () => CLUSTER_NAME),
  column('status,st', 'green, yellow or red', ({ status }) => status),
  column('node.total,nt,nodeTotal', 'nodes', ({ nodes }) => nodes, 'count'),
  column('node.data,nd,nodeData', 'data nodes', ({ nodes }) => nodes, 'count'),
  column(
    'discovered_cluster_manager,dm,discovered_master',
    'whether a controller answers',
    (row) => row.hasController,
  ),
  column('shards,sh,shards.total,shardsTotal', 'active copies of shards', ({ active }) => active, 'count'),
  column('pri,p,shards.primary,shardsPrimary', 'active primaries', (row) => row.activePrimaries, 'count'),
  column(
    'relo,r,shards.relocating,shardsRelocating',
    'copies that are moving',
    (row) => row.relocating,
    'count',
  ),
  column(
    'init,i,shards.initializing,shardsInitializing',
    'copies that are opening',
    (row) => row.initializing,
    'count',
  ),
  column(
    'unassign,u,shards.unassigned,shardsUnassigned',
    'copies with no node',
    (row) => row.unassigned,
    'count',
  ),
  column(
    'pending_tasks,pt,pendingTasks',
    'metadata changes that wait',
    (row) => row.pendingCommands,
    'count',
  ),
  column(
    'max_task_wait_time,mtwt,maxTaskWaitTime',
    'their longest wait',
    (row) => row.longestWaitMs || '-',
    'time',
  ),
  column(
    'active_shards_percent,asp,activeShardsPercent',
    'share of the copies that are active',
    (row) => `${activePercentOf(row).toFixed(1)}%`,
    'count',
  ),
];

const PENDING: Column<ControllerStatus['queue'][number]>[] = [
  column('insertOrder,o', 'number of the change', ({ number }) => number, 'count'),
  column('timeInQueue,t', 'how long it has waited', ({ waitedMs }) => waitedMs, 'time'),
  column('priority,p', 'always NORMAL: changes take turns', () => 'NORMAL'),
  column('source,s', 'kind of change', ({ type }) => type),
];

@Controller()
export class CatClusterController {
  constructor(
    private readonly router: Router,
    private readonly cluster: ClusterHealth,
    private readonly searches: SearchService,
    private readonly registry: TaskRegistry,
    private readonly listing: TaskListing,
    private readonly gateway: GatewayIdentity,
    private readonly bus: Bus,
  ) {}

  @Route('GET /_cat', { right: 'read', query: CatParameters })
  tables(): Reply {
    const paths = this.router.routes().flatMap((route) => route.paths.map(({ path }) => path));
    const tables = new Set(paths.filter((path) => path.startsWith('/_cat/')).sort());
    return Reply.content(['=^.^=', ...tables, ''].join('\n'));
  }

  @Route('GET /_cat/health', { right: 'read', query: TimedParameters })
  health(request: RestRequest<TimedParameters>): Promise<Reply> {
    return answerTable(request, [...timeColumns(request.query), ...HEALTH], async () => [
      await this.cluster.report(),
    ]);
  }

  @Route(['GET /_cat/count', 'GET /_cat/count/{index}'], { right: 'read', query: TimedParameters })
  count(request: RestRequest<TimedParameters>): Promise<Reply> {
    const columns = [
      ...timeColumns(request.query),
      column<number>('count,dc,docs.count,docsCount', 'documents', (count) => count),
    ];
    return answerTable(request, columns, async () => {
      const { hits } = await this.searches.count(request.path.index, {});
      return [hits.total?.value ?? 0];
    });
  }

  @Route('GET /_cat/pending_tasks', { right: 'manage', query: CatParameters })
  pendingTasks(request: RestRequest<CatParameters>): Promise<Reply> {
    return answerTable(
      request,
      PENDING,
      async () => (await this.bus.call(CONTROLLER, GetControllerStatus, {})).queue,
    );
  }

  @Route('GET /_cat/tasks', { right: 'manage', query: TasksParameters })
  tasks(request: RestRequest<TasksParameters>): Promise<Reply> {
    const list = async () => this.listing.select(request.query).map((task) => task.info(true));
    return answerTable(request, taskColumns(this.gateway, request.query), () =>
      this.registry.run({ action: 'cluster:monitor/tasks/lists' }, request, list),
    );
  }
}

function timeColumns({ ts }: TimedParameters): Column<unknown>[] {
  const now = Date.now();
  const columns = [
    column('epoch,t,time', 'seconds since 1970', () => Math.floor(now / 1000)),
    column('timestamp,ts,hms,hhmmss', 'time of day in UTC', () => timeOfDay(now)),
  ];
  return ts ? columns : optional(columns);
}
