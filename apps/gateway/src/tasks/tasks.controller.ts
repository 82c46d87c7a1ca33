import { Controller } from '@nestjs/common';
import { Duration, Flag, type RestRequest, Route } from '../http';
import type { TaskReport } from './task';
import { applyOrder, TaskControl } from './task-control';
import { TaskGrouping, TaskListing, TaskSelection } from './task-listing';
import { TaskRegistry } from './task-registry';

const LIST_ACTION = 'cluster:monitor/tasks/lists';

class Waiting {
  @Flag() wait_for_completion?: boolean;
  @Duration() timeout?: number;
}

class ListParameters extends TaskSelection {
  @Flag() detailed: boolean = false;
}

@Controller()
export class TasksController {
  constructor(
    private readonly registry: TaskRegistry,
    private readonly control: TaskControl,
    private readonly listing: TaskListing,
  ) {}

  @Route('GET /_tasks', { right: 'manage', query: [ListParameters, Waiting] })
  list(request: RestRequest<ListParameters & Waiting>): Promise<object> {
    const { query } = request;
    return this.registry.run({ action: LIST_ACTION }, request, async () => {
      const tasks = this.listing.select(query);
      const others = tasks.filter((task) => task.options.action !== LIST_ACTION);
      await Promise.all(others.map((task) => applyOrder(task, waitingOf(query))));
      return this.listing.render(
        tasks.map((task) => task.info(query.detailed)),
        query,
      );
    });
  }

  @Route('GET /_tasks/{id}', { right: 'any', query: Waiting })
  get({ path, query }: RestRequest<Waiting>): Promise<TaskReport> {
    return this.control.apply(path.id, waitingOf(query));
  }

  @Route('POST /_tasks/{id}/_cancel', { right: 'any', query: [TaskGrouping, Waiting] })
  cancel({ path, query }: RestRequest<TaskGrouping & Waiting>): Promise<object> {
    return this.listing.order(path.id, { cancel: true, ...waitingOf(query) }, query);
  }

  @Route('POST /_tasks/_cancel', { right: 'manage', query: [TaskSelection, Waiting] })
  async cancelAll({ query }: RestRequest<TaskSelection & Waiting>): Promise<object> {
    const order = { cancel: true, ...waitingOf(query) };
    const tasks = this.listing.select(query).filter((task) => task.options.cancellable);
    const reports = await Promise.all(tasks.map((task) => applyOrder(task, order)));
    return this.listing.render(
      reports.map((report) => report.task),
      query,
    );
  }
}

function waitingOf(query: Waiting): { wait?: boolean; timeoutMs?: number } {
  return { wait: query.wait_for_completion, timeoutMs: query.timeout };
}
