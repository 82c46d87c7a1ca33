import { Injectable } from '@nestjs/common';
import type { Operation } from '#bulk';
import type { Expression } from '#metadata';
import { BulkJob, type Hit, type HitPage, type JobResult } from '#reindex';
import type { SearchRequest } from '#search';
import { DocumentWrites } from '../documents/document-writes';
import { Reply, type RestRequest, statusOf } from '../http';
import type { RunParameters } from '../search/search-shapes';
import { SearchService } from '../search/search.service';
import type { Task } from '../tasks/task';
import { TaskRegistry } from '../tasks/task-registry';
import { type JobBody, type JobParameters, rateOf, slicesOf } from './job-requests';

export interface JobPlan {
  action: string;
  description: string;
  maxDocs: number;
  scan: (signal: AbortSignal, job: BulkJob) => AsyncIterable<HitPage>;
  operationOf: (hit: Hit) => Operation;
  /** The counts that OpenSearch leaves out of this kind of job's answer. */
  omitted?: ('created' | 'updated')[];
}

interface JobResponse {
  took: number;
  timed_out: boolean;
  failures: { status: number }[];
}

/** Runs a reindex, an update by query or a delete by query as a task. It goes on if its client goes away. */
@Injectable()
export class JobRunner {
  constructor(
    private readonly writes: DocumentWrites,
    private readonly searches: SearchService,
    private readonly tasks: TaskRegistry,
  ) {}

  async run(plan: JobPlan, request: RestRequest<JobParameters, JobBody>): Promise<Reply> {
    const job = this.jobFor(plan, request);
    const options = {
      action: plan.action,
      cancellable: true,
      describe: () => plan.description,
      status: () => job.status(),
      rethrottle: (rate: number) => job.rethrottle(rate),
    };
    const work = async ({ signal }: Task): Promise<JobResponse> => {
      const started = performance.now();
      const result = await job.run(plan.scan(signal, job), signal);
      return responseOf(result, plan, Math.round(performance.now() - started));
    };
    if (!request.query.wait_for_completion) return new Reply(200, this.tasks.start(options, request, work));
    const response = await this.tasks.run(options, request, work);
    return new Reply(Math.max(200, ...response.failures.map(({ status }) => status)), response);
  }

  async *scan(
    expression: Expression,
    search: SearchRequest,
    parameters: RunParameters,
    signal: AbortSignal,
  ): AsyncGenerator<HitPage> {
    for await (const { hits, earliestTime } of this.searches.scan(expression, search, parameters, signal)) {
      yield { hits: hits.hits, total: hits.total?.value, earliestTime };
    }
  }

  private jobFor({ operationOf, maxDocs }: JobPlan, request: RestRequest<JobParameters, JobBody>): BulkJob {
    const { query, body } = request;
    return new BulkJob({
      operationOf,
      write: (operations) => this.writes.write(operations, request),
      maxDocs,
      proceedOnConflict: (query.conflicts ?? body.conflicts) === 'proceed',
      slices: slicesOf(query, maxDocs),
      rate: rateOf(query.requests_per_second),
    });
  }
}

function responseOf({ status, failures }: JobResult, { omitted = [] }: JobPlan, took: number): JobResponse {
  return {
    took,
    timed_out: false,
    ...status,
    ...Object.fromEntries(omitted.map((name) => [name, undefined])),
    failures: failures.map((failure) => ({ ...failure, status: statusOf(failure.cause) })),
  };
}
