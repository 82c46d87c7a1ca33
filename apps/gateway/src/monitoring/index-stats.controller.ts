import { Controller, Inject } from '@nestjs/common';
import type { Clock } from '#events';
import { checkBlocks, MetadataView, resolveIndices } from '#metadata';
import { CLOCK } from '#platform';
import { ClearCache } from '#protocol';
import { Bus, dataNode } from '#transport';
import {
  Choice,
  Flag,
  indicesOptionsOf,
  IndicesParameters,
  List,
  type RestRequest,
  Route,
  Unsupported,
} from '../http';
import { byIndex, type FoundIndices } from '../indices/index-finder';
import { byShard, renderCopy, renderSegments } from './copy-views';
import { selectIndexMetrics } from './index-metrics';
import { withWords } from './metrics';
import { groupShards, primariesOf, ShardSurvey, summaryOf, type SurveyedShard } from './shard-survey';

class StatsParameters extends IndicesParameters {
  @Choice(['cluster', 'indices', 'shards']) level = 'indices';
  @List() groups?: string[];
  @Flag() forbid_closed_indices = true;
  /** A closed index keeps its segments open, so they always count. */
  @Flag() include_unloaded_segments?: boolean;
  /** These choose among figures of field data and completions by field, of which there are none. */
  @List() fields?: string[];
  @List() fielddata_fields?: string[];
  @List() completion_fields?: string[];
  @Unsupported('a segment is one file; see GET /_segments') include_segment_file_sizes?: never;
}

class SegmentsParameters extends IndicesParameters {
  /** As in OpenSearch 3, it adds nothing. */
  @Flag() verbose?: boolean;
}

/** A node has one cache for everything, and any choice among these empties it. */
class ClearCacheParameters extends IndicesParameters {
  @Flag() query?: boolean;
  @Flag() request?: boolean;
  @Flag() fielddata?: boolean;
  @Flag() file?: boolean;
  @List() fields?: string[];
}

@Controller()
export class IndexStatsController {
  constructor(
    private readonly metadata: MetadataView,
    private readonly survey: ShardSurvey,
    private readonly bus: Bus,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  @Route(['GET /_stats', 'GET /_stats/{metric}', 'GET /{index}/_stats', 'GET /{index}/_stats/{metric}'], {
    right: 'read',
    query: StatsParameters,
  })
  async stats(request: RestRequest<StatsParameters>): Promise<object> {
    const { level, forbid_closed_indices: forbidsClosed } = request.query;
    const render = selectIndexMetrics(request.path.metric, request.query.groups);
    const found = await this.find(request, !forbidsClosed);
    const shards = await this.survey.of(found);
    const groups = groupShards(shards, ({ index }) => index);
    const totals = (some: SurveyedShard[]) => ({ primaries: render(primariesOf(some)), total: render(some) });
    const indices = byIndex(found.indices, (index) => {
      const own = groups.get(index) ?? [];
      const listed = level === 'shards' ? byShard(own, (copy) => renderCopy(copy, render)) : undefined;
      return { uuid: index.uuid, ...totals(own), shards: listed };
    });
    const body = { _shards: summaryOf(found, shards), _all: totals(shards) };
    return withWords(level === 'cluster' ? body : { ...body, indices }, request.common.human);
  }

  @Route(['GET /_segments', 'GET /{index}/_segments'], { right: 'read', query: SegmentsParameters })
  async segments(request: RestRequest<SegmentsParameters>): Promise<object> {
    const found = await this.find(request);
    const shards = await this.survey.of(found);
    const groups = groupShards(shards, ({ index }) => index);
    const indices = byIndex(found.indices, (index) => ({
      shards: byShard(groups.get(index) ?? [], renderSegments),
    }));
    return withWords({ _shards: summaryOf(found, shards), indices }, request.common.human);
  }

  @Route(['POST /_cache/clear', 'POST /{index}/_cache/clear'], {
    right: 'manage',
    query: ClearCacheParameters,
  })
  async clearCache(request: RestRequest<ClearCacheParameters>): Promise<object> {
    const found = await this.find(request);
    const shards = await this.survey.of(found);
    const nodes = new Set(shards.map(({ node }) => node));
    await Promise.all([...nodes].map((node) => this.bus.call(dataNode(node), ClearCache, {})));
    return { _shards: summaryOf(found, shards) };
  }

  private async find(
    { path, query }: RestRequest<IndicesParameters>,
    allowClosed = false,
  ): Promise<FoundIndices> {
    const metadata = await this.metadata.fresh();
    const indices = resolveIndices(
      metadata,
      path.index,
      indicesOptionsOf(query, this.clock.now(), { allowClosed }),
    );
    checkBlocks(metadata, indices, 'metadata_read');
    return { metadata, indices };
  }
}
