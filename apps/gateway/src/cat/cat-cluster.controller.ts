import { Controller } from '@nestjs/common';
import { type ControllerStatus, GetControllerStatus } from '#protocol';
import { Bus, CONTROLLER } from '#transport';
import { ClusterHealth, type HealthReport } from '../cluster/cluster-health';
import { CLUSTER_NAME } from '../cluster/identity';
import { GatewayIdentity } from '../gateway-identity';
import { Flag, List, Reply, type RestRequest, Route, Text } from '../http';
import { Router } from '../http/router';
import { SearchService } from '../search/search.service';
import type { TaskInfo } from '../tasks/task';
import { TaskListing } from '../tasks/task-listing';
import { TaskRegistry } from '../tasks/task-registry';
import { answerTable, CatParameters, type Column, column, optional, timeOfDay } from './cat-table';

class TimedParameters extends CatParameters {
  @Flag() ts = true;
}

class TasksParameters extends CatParameters {
  @Flag() detailed?: boolean;
  @List() actions?: string[];
  @List() nodes?: string[];
  @Text() parent_task_id?: string;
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
    activeShareOf,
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

function activeShareOf({ active, initializing, unassigned }: HealthReport): string {
  const copies = active + initializing + unassigned;
  return `${(copies === 0 ? 100 : (active / copies) * 100).toFixed(1)}%`;
}

function taskColumns({ host }: GatewayIdentity, { detailed }: TasksParameters): Column<TaskInfo>[] {
  return [
    column('action,ac', 'kind of work', ({ action }) => action),
    column('task_id,ti', 'id of the task', ({ node, id }) => `${node}:${id}`),
    column('parent_task_id,pti', 'no task has a parent', () => '-'),
    column('type,ty', 'type of the task', ({ type }) => type),
    column('start_time,start', 'start in epoch milliseconds', (task) => task.start_time_in_millis),
    column('timestamp,ts,hms,hhmmss', 'start as a time of day in UTC', (task) =>
      timeOfDay(task.start_time_in_millis),
    ),
    column('running_time,time', 'how long it has run', (task) => task.running_time_in_nanos / 1e6, 'time'),
    column('ip,i', 'address of its gateway', () => host),
    column('node,n', 'name of its gateway', ({ node }) => node),
    {
      ...column<TaskInfo>('description,desc', 'what it does', (task) => task.description),
      optional: !detailed,
    },
    ...optional<TaskInfo>([
      column('id', 'number of the task on its gateway', ({ id }) => id),
      column('node_id,ni', 'id of its gateway', ({ node }) => node),
      column('running_time_ns', 'nanoseconds that it has run', (task) => task.running_time_in_nanos, 'count'),
      column('x_opaque_id,x', 'its X-Opaque-Id header', ({ headers }) => headers['X-Opaque-Id'] ?? '-'),
    ]),
  ];
}
