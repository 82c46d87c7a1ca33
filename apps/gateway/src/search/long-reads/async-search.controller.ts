import { Controller } from '@nestjs/common';
import { invalidRequest } from '#errors';
import type { JsonObject } from '#json';
import {
  Duration,
  Flag,
  Reply,
  type RestRequest,
  Route,
  SourceParameters,
  statusOf,
  withRootCause,
} from '../../http';
import { readSearch, type UrlSearch } from '../read-search';
import { emptyOutcome } from '../rounds/search-outcome';
import { renderShards } from '../rounds/shard-failures';
import { SearchPlanner } from '../search-planner';
import { renderSearch } from '../search-response';
import { BodyParameters, FormParameters, QueryStringParameters, RunParameters } from '../search-shapes';
import { type AsyncSearch, AsyncSearches } from './async-searches';
import type { Lease } from './leases';

/** In milliseconds, as in Elasticsearch. */
const DEFAULT_WAIT = 1000;
const DEFAULT_KEEP_ALIVE = 5 * 24 * 60 * 60 * 1000;
const MIN_KEEP_ALIVE = 1000;

class KeepAlive {
  @Duration() keep_alive?: number;
}

class Waiting extends KeepAlive {
  @Duration() wait_for_completion_timeout?: number;
}

class Submission extends Waiting {
  @Flag() keep_on_completion?: boolean;
}

@Controller()
export class AsyncSearchController {
  constructor(
    private readonly searches: AsyncSearches,
    private readonly planner: SearchPlanner,
  ) {}

  @Route(['POST /_async_search', 'POST /{index}/_async_search'], {
    right: 'read',
    query: [
      Submission,
      RunParameters,
      FormParameters,
      BodyParameters,
      SourceParameters,
      QueryStringParameters,
    ],
    body: 'json',
    bodyErrorType: 'parsing_exception',
  })
  async submit(request: RestRequest<Submission & RunParameters & UrlSearch, JsonObject>): Promise<Reply> {
    const { path, query, body } = request;
    const keepAlive = checked(query.keep_alive ?? DEFAULT_KEEP_ALIVE);
    const plan = await this.planner.plan(path.index, readSearch(body, query), query);
    const id = await this.searches.submit(plan, keepAlive, request);
    const lease = await this.searches.find(id, query.wait_for_completion_timeout ?? DEFAULT_WAIT, request);
    const isKept = query.keep_on_completion === true || lease.value.endedAt === undefined;
    if (!isKept) await this.searches.delete(id);
    return replyOf(lease, query, isKept);
  }

  @Route('GET /_async_search/{id}', { right: 'read', scope: 'indices', query: [Waiting, FormParameters] })
  async get(request: RestRequest<Waiting & FormParameters>): Promise<Reply> {
    return replyOf(
      await this.find(request, request.query.wait_for_completion_timeout ?? 0),
      request.query,
      true,
    );
  }

  @Route('GET /_async_search/status/{id}', { right: 'read', scope: 'indices', query: KeepAlive })
  async status(request: RestRequest<KeepAlive>): Promise<object> {
    const lease = await this.find(request, 0);
    const { plan, outcome = emptyOutcome(plan), endedAt } = lease.value;
    const completion = endedAt === undefined ? undefined : statusCodeOf(lease.value);
    return {
      id: lease.id,
      ...stateOf(lease),
      _shards: renderShards(outcome.tally),
      completion_status: completion,
    };
  }

  @Route('DELETE /_async_search/{id}', { right: 'read', scope: 'indices' })
  async delete({ path }: RestRequest): Promise<object> {
    await this.searches.delete(path.id);
    return { acknowledged: true };
  }

  private async find(request: RestRequest<KeepAlive>, wait: number): Promise<Lease<AsyncSearch>> {
    const { path, query } = request;
    if (query.keep_alive !== undefined) await this.searches.extend(path.id, checked(query.keep_alive));
    return this.searches.find(path.id, wait, request);
  }
}

function checked(keepAlive: number): number {
  if (keepAlive < MIN_KEEP_ALIVE) throw invalidRequest('[keep_alive] must be at least 1s');
  return keepAlive;
}

function stateOf({ expiresAt, value: { startedAt, endedAt, outcome } }: Lease<AsyncSearch>): object {
  return {
    is_partial: endedAt === undefined || !outcome || outcome.timedOut || outcome.tally.failures.length > 0,
    is_running: endedAt === undefined,
    start_time_in_millis: startedAt,
    expiration_time_in_millis: expiresAt,
    completion_time_in_millis: endedAt,
  };
}

function statusCodeOf({ error }: AsyncSearch): number {
  return error ? statusOf(error) : 200;
}

function replyOf(lease: Lease<AsyncSearch>, form: FormParameters, isKept: boolean): Reply {
  const { plan, outcome = emptyOutcome(plan), error, startedAt, reportedAt } = lease.value;
  return new Reply(statusCodeOf(lease.value), {
    id: isKept ? lease.id : undefined,
    ...stateOf(lease),
    response: { ...renderSearch(outcome, form, 0), took: reportedAt - startedAt },
    error: error && withRootCause(error),
  });
}
