import { createHash } from 'node:crypto';
import type { SegmentStatistics } from '#shard';
import type { IndexMetricsRenderer } from './index-metrics';
import { groupShards, type SurveyedShard } from './shard-survey';

export function byShard(
  shards: SurveyedShard[],
  render: (copy: SurveyedShard) => object,
): Map<string, object[]> {
  const groups = groupShards(shards, ({ shard }) => String(shard));
  return new Map([...groups].map(([shard, copies]) => [shard, copies.map(render)]));
}

export function renderCopy(copy: SurveyedShard, render: IndexMetricsRenderer): object {
  const { commit, segments, versions } = copy.statistics;
  // A commit is its place in the log and its segments, so a digest of those tells it from any other.
  const contents = [copy.index.uuid, copy.shard, commit.position, ...segments.map(({ name }) => name)];
  const id = createHash('sha256').update(contents.join('/')).digest('base64');
  const last = versions - 1;
  return {
    routing: routingOf(copy),
    ...render([copy]),
    commit: { id, num_docs: commit.documents },
    seq_no: { max_seq_no: last, local_checkpoint: last, global_checkpoint: last },
  };
}

export function renderSegments(copy: SurveyedShard): object {
  const { segments } = copy.statistics;
  return {
    routing: routingOf(copy),
    num_committed_segments: segments.length,
    num_search_segments: segments.length,
    segments: new Map(segments.map((segment) => [segment.name, renderSegment(segment)])),
  };
}

function routingOf({ isPrimary, node }: SurveyedShard): object {
  return { state: 'STARTED', primary: isPrimary, node, relocating_node: null };
}

function renderSegment({ rows, superseded, bytes, isHistory }: SegmentStatistics): object {
  return {
    num_docs: rows - superseded,
    deleted_docs: superseded,
    size_in_bytes: bytes,
    committed: true,
    search: true,
    history: isHistory,
  };
}
