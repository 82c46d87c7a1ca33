import { Controller } from '@nestjs/common';
import { Decimal, Required, type RestRequest, Route } from '../http';
import { TaskGrouping, TaskListing } from '../tasks/task-listing';
import { rateOf } from './job-requests';

class RethrottleParameters extends TaskGrouping {
  @Required() @Decimal() requests_per_second!: number;
}

const ROUTES = ['_reindex', '_update_by_query', '_delete_by_query'].map(
  (job) => `POST /${job}/{id}/_rethrottle`,
);

@Controller()
export class RethrottleController {
  constructor(private readonly tasks: TaskListing) {}

  @Route(ROUTES, { right: 'write', scope: 'indices', query: RethrottleParameters })
  rethrottle({ path, query }: RestRequest<RethrottleParameters>): Promise<object> {
    return this.tasks.order(path.id, { rate: rateOf(query.requests_per_second) }, query);
  }
}
