import { Controller } from '@nestjs/common';
import { illegalArgument, invalidRequest, unsupported } from '#errors';
import type { JsonObject, JsonValue } from '#json';
import { deletionOf, rewriteOf } from '#reindex';
import {
  AnyValue,
  Choice,
  Duration,
  Flag,
  IndicesParameters,
  Integer,
  List,
  ObjectValue,
  type Reply,
  type RestRequest,
  Route,
  Text,
  Unsupported,
} from '../http';
import { readSearch, soleQueryOf } from '../search/read-search';
import { QueryStringParameters, SEARCH_TYPES } from '../search/search-shapes';
import { DEFAULT_BATCH_SIZE, JobBody, JobParameters, maxDocsOf } from './job-requests';
import { type JobPlan, JobRunner } from './job-runner';

class ScanParameters extends IndicesParameters {
  @Integer({ min: 1 }) scroll_size?: number;
  /** The former name of `max_docs`. */
  @Integer({ min: 1 }) size?: number;
  @List() sort?: string[];
  @List() stats?: string[];
  @Text() preference?: string;
  @Text() pipeline?: string;
  @Choice(SEARCH_TYPES) search_type?: (typeof SEARCH_TYPES)[number];
  @Flag() request_cache?: boolean;
  @Flag() version?: boolean;
  @Duration() search_timeout?: number;
  @Unsupported('use [max_docs]') terminate_after?: never;
}

class ByQueryBody extends JobBody {
  @ObjectValue() query?: JsonObject;
  @AnyValue() sort?: JsonValue;
  @ObjectValue() slice?: JsonObject;
  /** Of a batch. */
  @Integer({ min: 1 }) size?: number;
}

type ByQueryRequest = RestRequest<JobParameters & ScanParameters & QueryStringParameters, ByQueryBody>;

const BY_QUERY = {
  right: ['read', 'write'] as const,
  query: [JobParameters, ScanParameters, QueryStringParameters],
  body: ByQueryBody,
  bodyErrorType: 'parsing_exception',
};

@Controller()
export class ByQueryController {
  constructor(private readonly jobs: JobRunner) {}

  @Route('POST /{index}/_update_by_query', BY_QUERY)
  update(request: ByQueryRequest): Promise<Reply> {
    return this.run(request, {
      action: 'indices:data/write/update/byquery',
      description: `update-by-query [${request.path.index}]`,
      operationOf: rewriteOf,
      omitted: ['created'],
    });
  }

  @Route('POST /{index}/_delete_by_query', BY_QUERY)
  delete(request: ByQueryRequest): Promise<Reply> {
    if (!request.body.query && request.query.q === undefined) {
      throw invalidRequest('query is missing; to delete every document, send {"query": {"match_all": {}}}');
    }
    return this.run(request, {
      action: 'indices:data/write/delete/byquery',
      description: `delete-by-query [${request.path.index}]`,
      operationOf: deletionOf,
      omitted: ['created', 'updated'],
    });
  }

  private run(request: ByQueryRequest, plan: Omit<JobPlan, 'scan' | 'maxDocs'>): Promise<Reply> {
    const { path, query, body } = request;
    if (path.index.includes('::')) {
      throw illegalArgument(`[${path.index}] has a selector, and the past cannot be written to`);
    }
    if (query.pipeline && query.pipeline !== '_none') throw unsupported('ingest pipelines');
    const maxDocs = maxDocsOf(query.max_docs, query.size, body.max_docs);
    const search = readSearch(searchBodyOf(request, maxDocs), {
      ...query,
      size: undefined,
      timeout: undefined,
    });
    const scan = (signal: AbortSignal) => this.jobs.scan(path.index, search, query, signal);
    return this.jobs.run({ ...plan, maxDocs, scan }, request);
  }
}

function searchBodyOf({ query: parameters, body }: ByQueryRequest, maxDocs: number): JsonObject {
  const { sort, slice, size = DEFAULT_BATCH_SIZE } = body;
  const query = soleQueryOf(body.query, parameters);
  const { scroll_size: batchSize = size, search_timeout: timeout } = parameters;
  return {
    ...(query !== undefined && { query }),
    ...(slice && { slice }),
    ...(timeout !== undefined && timeout > 0 && { timeout: `${Math.ceil(timeout)}ms` }),
    sort: sort ?? (parameters.sort ? [] : '_doc'),
    size: Math.min(batchSize, maxDocs),
    _source: false,
    seq_no_primary_term: true,
  };
}
