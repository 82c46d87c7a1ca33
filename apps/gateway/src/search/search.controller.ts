import { Controller } from '@nestjs/common';
import type { JsonObject } from '#json';
import { type RestRequest, Route, SourceParameters } from '../http';
import { TaskRegistry } from '../tasks/task-registry';
import { Scrolls } from './long-reads/scrolls';
import { readSearch, soleQueryOf, type UrlSearch } from './read-search';
import { renderCount, renderSearch } from './search-response';
import {
  BodyParameters,
  CountBody,
  CountParameters,
  FormParameters,
  QueryStringParameters,
  RunParameters,
  ScrollParameter,
} from './search-shapes';
import { searchTask } from './search-task';
import { SearchService } from './search.service';

type SearchParameters = RunParameters & UrlSearch & ScrollParameter;

@Controller()
export class SearchController {
  constructor(
    private readonly searches: SearchService,
    private readonly scrolls: Scrolls,
    private readonly tasks: TaskRegistry,
  ) {}

  @Route(['GET|POST /_search', 'GET|POST /{index}/_search'], {
    right: 'read',
    query: [
      RunParameters,
      FormParameters,
      BodyParameters,
      SourceParameters,
      QueryStringParameters,
      ScrollParameter,
    ],
    body: 'json',
    bodyErrorType: 'parsing_exception',
  })
  search(request: RestRequest<SearchParameters, JsonObject>): Promise<object> {
    return this.tasks.runWhileConnected(searchTask('search', request), request, ({ signal }) =>
      this.answer(request, signal),
    );
  }

  @Route(['GET|POST /_count', 'GET|POST /{index}/_count'], {
    right: 'read',
    query: [CountParameters, QueryStringParameters],
    body: CountBody,
    bodyErrorType: 'parsing_exception',
  })
  async count(request: RestRequest<CountParameters & QueryStringParameters, CountBody>): Promise<object> {
    const { path, query, body } = request;
    const search = {
      query: soleQueryOf(body.query, query) ?? null,
      min_score: query.min_score ?? null,
      terminate_after: query.terminate_after ?? null,
    };
    const outcome = await this.tasks.runWhileConnected(searchTask('search', request), request, ({ signal }) =>
      this.searches.count(path.index, search, query, signal),
    );
    return renderCount(outcome);
  }

  private async answer(
    { path, query, body }: RestRequest<SearchParameters, JsonObject>,
    signal: AbortSignal,
  ): Promise<object> {
    const startedAt = performance.now();
    const { scroll } = query;
    if (scroll === undefined) {
      const outcome = await this.searches.search(path.index, readSearch(body, query), query, signal);
      return renderSearch(outcome, query, startedAt);
    }
    const request = readSearch(body, query, { track_total_hits: true });
    const { scrollId, outcome } = await this.scrolls.open(path.index, request, { ...query, scroll }, signal);
    return { _scroll_id: scrollId, ...renderSearch(outcome, query, startedAt) };
  }
}
