import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { firstValueFrom, from, throwError, timeout } from 'rxjs';
import { AnnalError, illegalArgument, isAnnalError } from '#errors';
import { timerDelayOf } from '#notation';
import { Bus, endpoint } from '#transport';
import { currentOwner, overseesOthers } from '../access/caller';
import { GatewayIdentity } from '../gateway-identity';
import type { Task, TaskReport } from './task';
import { TaskRegistry } from './task-registry';

/** Milliseconds to wait for a task's end unless the request says otherwise, as in OpenSearch. */
const DEFAULT_WAIT_MS = 30_000;

/** What to do with a task before it is reported. With nothing set, it is only looked at. */
export interface TaskOrder {
  cancel?: boolean;
  /** Documents a second, or Infinity. */
  rate?: number;
  wait?: boolean;
  timeoutMs?: number;
}

interface TaskRequest {
  id: string;
  order: TaskOrder;
  /** Set if the task must be this key's own. */
  owner?: string;
}

const ControlTask = endpoint<TaskRequest, TaskReport>('gateway.control-task');

/** Reaches a task by its id, also on another gateway, since a load balancer may send the next request anywhere. */
@Injectable()
export class TaskControl implements OnModuleInit, OnModuleDestroy {
  private stopServing?: () => Promise<void>;

  constructor(
    private readonly registry: TaskRegistry,
    private readonly gateway: GatewayIdentity,
    private readonly bus: Bus,
  ) {}

  async onModuleInit(): Promise<void> {
    this.stopServing = await this.bus.serve(addressOf(this.gateway.name), (_pattern, request) =>
      this.applyHere(request as TaskRequest),
    );
  }

  async onModuleDestroy(): Promise<void> {
    await this.stopServing?.();
  }

  /** Throws `resource_not_found_exception` for a task that is not known. */
  async apply(id: string, order: TaskOrder): Promise<TaskReport> {
    const node = nodeOfTask(id);
    const request = { id, order, owner: overseesOthers() ? undefined : currentOwner() };
    if (node === this.gateway.name) return this.applyHere(request);
    try {
      return await this.bus.call(addressOf(node), ControlTask, request);
    } catch (error) {
      throw isAnnalError(error, 'node_not_connected_exception') ? unknownTask(id) : error;
    }
  }

  private async applyHere({ id, order, owner }: TaskRequest): Promise<TaskReport> {
    const task = this.registry.find(id, owner);
    if (task) return applyOrder(task, order);
    const changes = order.cancel || order.rate !== undefined;
    const report = changes ? undefined : this.registry.finished(id, owner);
    if (!report) throw unknownTask(id);
    return report;
  }
}

export async function applyOrder(task: Task, order: TaskOrder): Promise<TaskReport> {
  const { cancellable, rethrottle } = task.options;
  if (order.cancel) {
    if (!cancellable) throw illegalArgument(`task [${task.id}] cannot be cancelled`);
    task.cancel('by user request');
  }
  if (order.rate !== undefined) {
    if (!rethrottle) throw illegalArgument(`task [${task.id}] has no throttle`);
    rethrottle(order.rate);
  }
  return order.wait ? waitFor(task, order.timeoutMs ?? DEFAULT_WAIT_MS) : task.report();
}

function waitFor(task: Task, timeoutMs: number): Promise<TaskReport> {
  const first = timerDelayOf(timeoutMs);
  const late = () =>
    new AnnalError('timeout_exception', `task [${task.id}] is still running after ${first} ms`);
  return firstValueFrom(from(task.untilEnded()).pipe(timeout({ first, with: () => throwError(late) })));
}

export function nodeOfTask(id: string): string {
  const node = /^([\w.-]{1,255}):\d+$/.exec(id)?.[1];
  if (node === undefined)
    throw illegalArgument(`malformed task id [${id}]; it is a node, a colon and a number`);
  return node;
}

function addressOf(gateway: string): string {
  return `gateway.${Buffer.from(gateway).toString('base64url')}`;
}

function unknownTask(id: string): AnnalError {
  return new AnnalError('resource_not_found_exception', `task [${id}] is not running and has left no result`);
}
