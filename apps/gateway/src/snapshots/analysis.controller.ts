import { randomBytes, randomInt } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { Controller } from '@nestjs/common';
import { AnnalError, illegalArgument, isAnnalError, messageOf } from '#errors';
import { MetadataView, repositoryOf } from '#metadata';
import { formatDuration, parseByteSize, timerDelayOf } from '#notation';
import { TestBlob } from '#protocol';
import { type AnalysisOptions, type BlobTask, RepositoryAnalysis } from '#repositories';
import { Bus, dataNode } from '#transport';
import { GatewayIdentity } from '../gateway-identity';
import { Decimal, Duration, Flag, Integer, type RestRequest, Route, Text } from '../http';
import { TaskRegistry } from '../tasks/task-registry';
import { renderAnalysis } from './analysis-view';

/** The timings of each blob are held until the answer is written. */
const MAX_BLOBS = 100_000;
/** Each task in flight holds up to one part of an upload in memory. */
const MAX_CONCURRENCY = 100;
/** Milliseconds for deleting the blobs of an analysis that has failed. */
const CLEARING_TIMEOUT_MS = 30_000;

/** The defaults are Elasticsearch's. */
class AnalysisParameters {
  @Integer({ min: 1, max: MAX_BLOBS }) blob_count = 100;
  @Integer({ min: 1, max: MAX_CONCURRENCY }) concurrency = 10;
  @Text() max_blob_size = '10mb';
  @Text() max_total_data_size = '1gb';
  @Integer({ min: 1 }) read_node_count = 10;
  @Integer({ min: 0 }) early_read_node_count = 2;
  @Decimal() rare_action_probability = 0.02;
  @Flag() rarely_abort_writes = true;
  @Integer({ min: 1, max: MAX_BLOBS }) register_operation_count = 10;
  @Integer() seed?: number;
  @Duration() timeout = 30_000;
  @Flag() detailed = false;
}

@Controller()
export class RepositoryAnalysisController {
  constructor(
    private readonly metadata: MetadataView,
    private readonly bus: Bus,
    private readonly tasks: TaskRegistry,
    private readonly identity: GatewayIdentity,
  ) {}

  @Route('POST /_snapshot/{repository}/_analyze', { right: 'manage', query: AnalysisParameters })
  async analyze(request: RestRequest<AnalysisParameters>): Promise<object> {
    const { path, query, common } = request;
    const options = optionsOf(query);
    const work = { action: 'cluster:admin/repository/analyze', cancellable: true };
    const analysis = await this.tasks.runWhileConnected(work, request, ({ signal }) =>
      this.run(path.repository, options, query.timeout, signal),
    );
    return {
      coordinating_node: { id: this.identity.name, name: this.identity.name },
      repository: path.repository,
      ...renderAnalysis(options, analysis, { detailed: query.detailed, human: common.human }),
    };
  }

  private async run(name: string, options: AnalysisOptions, timeoutMs: number, cancelled: AbortSignal) {
    const metadata = await this.metadata.fresh();
    const registration = repositoryOf(metadata, name);
    const nodes = [...metadata.nodes.keys()].sort();
    if (nodes.length === 0)
      throw new AnnalError('node_not_connected_exception', 'there is no data node to test from');
    const perform = (signal: AbortSignal) => (node: string, task: BlobTask) =>
      this.bus.call(dataNode(node), TestBlob, { registration, task }, { signal });

    const deadline = AbortSignal.timeout(timerDelayOf(Math.ceil(timeoutMs)));
    const signal = AbortSignal.any([cancelled, deadline]);
    setMaxListeners(0, signal);
    try {
      return await new RepositoryAnalysis(options, nodes, perform(signal)).run();
    } catch (error) {
      if (isAnnalError(error, 'repository_exception')) throw error;
      const problem = deadline.aborted
        ? `it timed out after ${formatDuration(timeoutMs)}; raise [timeout]`
        : messageOf(error);
      const clearing = perform(AbortSignal.timeout(CLEARING_TIMEOUT_MS))(nodes[0], {
        kind: 'clear',
        prefix: `${options.path}/`,
      });
      const leftovers = await clearing.then(
        () => '',
        () => `; blobs may be left under [${options.path}]`,
      );
      cancelled.throwIfAborted();
      const reason = `the analysis of [${name}] with the seed [${options.seed}] failed: ${problem}${leftovers}`;
      throw new AnnalError('repository_verification_exception', reason);
    }
  }
}

function optionsOf(query: AnalysisParameters): AnalysisOptions {
  const { blob_count: blobCount, rare_action_probability: rareActionProbability } = query;
  const maxBlobBytes = parseByteSize(query.max_blob_size, 'max_blob_size');
  const maxTotalBytes = parseByteSize(query.max_total_data_size, 'max_total_data_size');
  if (maxBlobBytes < 1) throw illegalArgument('[max_blob_size] must be at least 1b');
  if (maxTotalBytes < maxBlobBytes + blobCount - 1) {
    throw illegalArgument(
      '[max_total_data_size] must hold one blob of [max_blob_size], and a byte for each other blob',
    );
  }
  if (rareActionProbability < 0 || rareActionProbability > 1) {
    throw illegalArgument('[rare_action_probability] must be from 0 to 1');
  }
  return {
    path: `tests/analysis-${randomBytes(10).toString('hex')}`,
    seed: query.seed ?? randomInt(2 ** 31),
    blobCount,
    concurrency: query.concurrency,
    maxBlobBytes,
    maxTotalBytes,
    readNodeCount: query.read_node_count,
    earlyReadNodeCount: query.early_read_node_count,
    rareActionProbability,
    rarelyAbortWrites: query.rarely_abort_writes,
    raceCount: query.register_operation_count,
  };
}
