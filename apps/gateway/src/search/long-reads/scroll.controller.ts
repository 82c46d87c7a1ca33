import { Controller } from '@nestjs/common';
import { invalidRequest } from '#errors';
import { Duration, Flag, List, Reply, type RestRequest, Route, Text } from '../../http';
import { TaskRegistry } from '../../tasks/task-registry';
import { renderSearch } from '../search-response';
import { searchTask } from '../search-task';
import { Scrolls } from './scrolls';

class ScrollBody {
  @Text() scroll_id?: string;
  @Duration() scroll?: number;
}

class ScrollParameters extends ScrollBody {
  @Flag() rest_total_hits_as_int?: boolean;
}

class ScrollIds {
  @List() scroll_id?: string[];
}

const BODY_ERROR = 'illegal_argument_exception';

@Controller()
export class ScrollController {
  constructor(
    private readonly scrolls: Scrolls,
    private readonly tasks: TaskRegistry,
  ) {}

  @Route(['GET|POST /_search/scroll', 'GET|POST /_search/scroll/{scroll_id}'], {
    right: 'read',
    scope: 'indices',
    query: ScrollParameters,
    body: ScrollBody,
    bodyErrorType: BODY_ERROR,
  })
  async next(request: RestRequest<ScrollParameters, ScrollBody>): Promise<object> {
    const { path, query, body } = request;
    const startedAt = performance.now();
    const given = body.scroll_id ?? path.scroll_id ?? query.scroll_id;
    if (given === undefined) throw invalidRequest('[scroll_id] is missing');
    const { scrollId, outcome } = await this.tasks.runWhileConnected(
      searchTask('scroll', request),
      request,
      ({ signal }) => this.scrolls.next(given, body.scroll ?? query.scroll, signal),
    );
    return { _scroll_id: scrollId, ...renderSearch(outcome, query, startedAt) };
  }

  @Route(['DELETE /_search/scroll', 'DELETE /_search/scroll/{scroll_id}'], {
    right: 'read',
    scope: 'indices',
    query: ScrollIds,
    body: ScrollIds,
    bodyErrorType: BODY_ERROR,
  })
  async clear({ path, query, body }: RestRequest<ScrollIds, ScrollIds>): Promise<Reply> {
    const ids = body.scroll_id ?? path.scroll_id?.split(',') ?? query.scroll_id ?? [];
    if (ids.length === 0) throw invalidRequest('no scroll ids are given; [_all] clears every scroll');
    const freed = await this.scrolls.clear(ids);
    return new Reply(freed > 0 || ids.includes('_all') ? 200 : 404, { succeeded: true, num_freed: freed });
  }
}
