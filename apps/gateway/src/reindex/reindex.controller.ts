import { Controller, Inject } from '@nestjs/common';
import { invalidRequest } from '#errors';
import type { Clock } from '#events';
import type { JsonObject } from '#json';
import { MetadataView, resolveForWrite } from '#metadata';
import { CLOCK, NodeSettings } from '#platform';
import { copyOf, RemoteCluster, scanRemote } from '#reindex';
import { parseSearch } from '#search';
import { needing } from '../access/caller';
import { type Reply, type RestRequest, Route } from '../http';
import { ReadTargets } from '../shards/read-targets';
import { maxDocsOf } from './job-requests';
import { type JobPlan, JobRunner } from './job-runner';
import { destinationOf, ReindexBody, ReindexParameters, searchBodyOf } from './reindex-request';

/** Milliseconds for which a remote keeps its scroll between batches by default, as in OpenSearch. */
const DEFAULT_KEEP_ALIVE_MS = 5 * 60_000;

type ReindexRequest = RestRequest<ReindexParameters, ReindexBody>;

@Controller()
export class ReindexController {
  constructor(
    private readonly jobs: JobRunner,
    private readonly targets: ReadTargets,
    private readonly metadata: MetadataView,
    private readonly settings: NodeSettings,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  @Route('POST /_reindex', {
    right: 'write',
    scope: 'indices',
    query: ReindexParameters,
    body: ReindexBody,
    bodyRequired: true,
  })
  reindex(request: ReindexRequest): Promise<Reply> {
    // That is for the source. The right to write is checked wherever a write is placed.
    return needing(['read'], () => this.run(request));
  }

  private async run(request: ReindexRequest): Promise<Reply> {
    const { query, body } = request;
    const destination = destinationOf(body, query);
    const maxDocs = maxDocsOf(query.max_docs, body.max_docs, body.size);
    const search = searchBodyOf(body, maxDocs);
    const plan: JobPlan = {
      action: 'indices:data/write/reindex',
      description: `reindex from [${body.source.index.join(', ')}] to [${destination.index}]`,
      maxDocs,
      scan: body.source.remote ? this.remoteScan(request, search) : await this.localScan(request, search),
      operationOf: (hit) => copyOf(hit, destination),
    };
    return this.jobs.run(plan, request);
  }

  /** An index may be written over with its own past, which is how a bad batch job is undone. */
  private async localScan({ query, body }: ReindexRequest, search: JsonObject): Promise<JobPlan['scan']> {
    const { index: expression, as_of = query.as_of } = body.source;
    if (query.as_of !== undefined && query.as_of !== as_of) {
      throw invalidRequest('[as_of] and [source.as_of] differ; give only one of them');
    }
    const request = parseSearch(search);
    const sources = await this.targets.resolve(expression, { as_of });
    const written = resolveForWrite(this.metadata.current, body.dest.index, this.clock.now())?.index;
    if (
      sources.some(
        ({ index, history, asOf }) => index.uuid === written?.uuid && (history || asOf === undefined),
      )
    ) {
      throw invalidRequest(
        `reindex cannot write into the index that it reads [${written!.name}], unless it reads it as of a time`,
      );
    }
    return (signal) => this.jobs.scan(expression, request, { as_of }, signal);
  }

  private remoteScan({ query, body: { source } }: ReindexRequest, body: JsonObject): JobPlan['scan'] {
    if ((source.as_of ?? query.as_of) !== undefined) {
      throw invalidRequest('[as_of] cannot go with [source.remote]; name the time as index::time');
    }
    const remote = new RemoteCluster(source.remote!, this.settings.get('reindex.remote.allowlist'));
    return (signal, job) => {
      // The scroll must outlast the throttle's wait too.
      const keepAliveMs = () => (query.scroll ?? DEFAULT_KEEP_ALIVE_MS) + (source.size / job.rate) * 1000;
      return scanRemote(remote, { indices: source.index, body, keepAliveMs }, signal);
    };
  }
}
