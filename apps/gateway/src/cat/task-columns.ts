import { GatewayIdentity } from '../gateway-identity';
import { Flag, List, Text } from '../http';
import type { TaskInfo } from '../tasks/task';
import { CatParameters, type Column, column, optional, timeOfDay } from './cat-table';

export class TasksParameters extends CatParameters {
  @Flag() detailed?: boolean;
  @List() actions?: string[];
  @List() nodes?: string[];
  @Text() parent_task_id?: string;
}

export function taskColumns({ host }: GatewayIdentity, { detailed }: TasksParameters): Column<TaskInfo>[] {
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
