import { Injectable } from '@nestjs/common';
import { AnnalError, isAnnalError } from '#errors';
import { MetadataView } from '#metadata';
import { matchesWildcard } from '#notation';
import { GatewayIdentity } from '../gateway-identity';
import { Choice, List, Text } from '../http';
import type { Task, TaskInfo } from './task';
import { nodeOfTask, TaskControl, type TaskOrder } from './task-control';
import { TaskRegistry } from './task-registry';

export class TaskGrouping {
  @Choice(['nodes', 'parents', 'none']) group_by: 'nodes' | 'parents' | 'none' = 'nodes';
}

export class TaskSelection extends TaskGrouping {
  @List() actions?: string[];
  @List() nodes?: string[];
  /** No task has a parent, so this selects none. */
  @Text() parent_task_id?: string;
}

/** Selects this gateway's tasks, and words lists of tasks. */
@Injectable()
export class TaskListing {
  constructor(
    private readonly registry: TaskRegistry,
    private readonly control: TaskControl,
    private readonly gateway: GatewayIdentity,
    private readonly metadata: MetadataView,
  ) {}

  select({ actions, nodes, parent_task_id: parent }: Omit<TaskSelection, 'group_by'>): Task[] {
    const ownNames = [this.gateway.name, '_local', '_all'];
    if (parent !== undefined || !ownNames.some((name) => isSelected(nodes, name))) return [];
    return this.registry.running().filter((task) => isSelected(actions, task.options.action));
  }

  /** Gives one task an order. As in OpenSearch, a task that is not there is a failure within a 200. */
  async order(id: string, order: TaskOrder, grouping: TaskGrouping): Promise<object> {
    try {
      return this.render([(await this.control.apply(id, order)).task], grouping);
    } catch (error) {
      if (!isAnnalError(error, 'resource_not_found_exception')) throw error;
      const node = nodeOfTask(id);
      const failure = new AnnalError(
        'failed_node_exception',
        `Failed node [${node}]`,
        { node_id: node },
        error,
      );
      return { node_failures: [AnnalError.describe(failure)], ...this.render([], grouping) };
    }
  }

  /** The tasks are all of one gateway. */
  render(tasks: TaskInfo[], { group_by: grouping }: TaskGrouping): object {
    if (grouping === 'none') return { tasks };
    const byId = new Map(tasks.map((task) => [`${task.node}:${task.id}`, task]));
    if (grouping === 'parents') return { tasks: byId };
    if (tasks.length === 0) return { nodes: {} };
    const [{ node: name }] = tasks;
    const { roles = [], attributes = {} } = this.metadata.current.nodes.get(name) ?? {};
    const host = name === this.gateway.name ? this.gateway.host : undefined;
    return { nodes: new Map([[name, { name, host, ip: host, roles, attributes, tasks: byId }]]) };
  }
}

function isSelected(patterns: string[] | undefined, name: string): boolean {
  return !patterns?.length || patterns.some((pattern) => matchesWildcard(pattern, name));
}
