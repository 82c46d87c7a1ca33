import { Injectable } from '@nestjs/common';
import { Inbox, KeyValueStore } from '#events';
import { waitingMessagesOf } from '#inbox';
import { type ClusterMetadata, HEALTH_STATUSES, isOpen, MetadataView } from '#metadata';
import { ShardStates } from '../cluster/shard-states';
import { type Figure, FIGURES } from '../monitoring/index-metrics';
import { NodeSurvey } from '../monitoring/node-survey';
import { primariesOf, ShardSurvey, type SurveyedShard } from '../monitoring/shard-survey';
import { LogProbe } from './log-probe';

/** A metric as it is now. A name that ends in `_total` is a counter, and any other a gauge. */
export interface Series {
  name: string;
  help: string;
  samples: { labels?: Record<string, string | number>; value: number }[];
}

const seconds =
  (figure: Figure): Figure =>
  (statistics) =>
    figure(statistics) / 1000;

const SHARD_FIGURES: [name: string, help: string, Figure][] = [
  ['documents', 'Current documents', FIGURES.docs.count],
  ['versions', "Events in the shard's log, deletes included", FIGURES.history.versions],
  ['size_bytes', 'Size of the segments, history included', FIGURES.store.size_in_bytes],
  ['segments', 'Segments', FIGURES.segments.count],
  [
    'unflushed_events',
    'Events that a restart would read from the log',
    FIGURES.translog.uncommitted_operations,
  ],
  ['writes_total', 'Documents written', FIGURES.indexing.index_total],
  [
    'write_seconds_total',
    "Time in writes, the log's sync included",
    seconds(FIGURES.indexing.index_time_in_millis),
  ],
  ['deletes_total', 'Documents deleted', FIGURES.indexing.delete_total],
  ['refusals_total', 'Writes refused', FIGURES.indexing.index_failed],
  ['gets_total', 'Reads by id', FIGURES.get.total],
  ['queries_total', 'Query phases', FIGURES.search.query_total],
  ['query_seconds_total', 'Time in query phases', seconds(FIGURES.search.query_time_in_millis)],
  ['merges_total', 'Merges', FIGURES.merges.total],
];

function single(name: string, help: string, value: number): Series {
  return { name, help, samples: [{ value }] };
}

function seriesOver<Item>(items: Item[], labelsOf: (item: Item) => Record<string, string | number>) {
  return (name: string, help: string, valueOf: (item: Item) => number): Series => ({
    name,
    help,
    samples: items.map((item) => ({ labels: labelsOf(item), value: valueOf(item) })),
  });
}

/** Asks the nodes, the log and the inbox at each scrape, so that nothing is counted twice on the way of a request. */
@Injectable()
export class ClusterSeries {
  constructor(
    private readonly view: MetadataView,
    private readonly shards: ShardSurvey,
    private readonly states: ShardStates,
    private readonly nodes: NodeSurvey,
    private readonly log: LogProbe,
    private readonly inbox: Inbox,
    private readonly store: KeyValueStore,
  ) {}

  /** A part that fails is left out: the figures are wanted most when something is wrong. */
  async gather(): Promise<Series[]> {
    const metadata = this.view.current;
    const parts = [this.ofShards(metadata), this.ofHealth(metadata), this.ofNodes(metadata), this.ofLog()];
    return (await Promise.allSettled(parts)).flatMap((part) =>
      part.status === 'fulfilled' ? part.value : [],
    );
  }

  private async ofShards(metadata: ClusterMetadata): Promise<Series[]> {
    const copies = await this.shards.of({ metadata, indices: [...metadata.indices.values()].filter(isOpen) });
    const keyOf = ({ index, shard }: SurveyedShard): string => `${index.uuid}/${shard}`;
    const ends = new Map(primariesOf(copies).map((copy) => [keyOf(copy), copy.statistics.versions]));
    const lagOf = (copy: SurveyedShard) =>
      Math.max(0, (ends.get(keyOf(copy)) ?? 0) - copy.statistics.versions);
    const series = seriesOver(copies, ({ index, shard, node, isPrimary }) => {
      return { index: index.name, shard, node, copy: isPrimary ? 'primary' : 'replica' };
    });
    return [
      ...SHARD_FIGURES.map(([name, help, figure]) =>
        series(`shard_${name}`, help, (copy) => figure(copy.statistics)),
      ),
      series('shard_lag_events', 'Events that the primary has and this copy lacks', lagOf),
    ];
  }

  private async ofHealth(metadata: ClusterMetadata): Promise<Series[]> {
    const healths = await this.states.healthOf(metadata, [...metadata.indices.values()]);
    const series = seriesOver([...HEALTH_STATUSES], (status) => ({ status }));
    return [
      series(
        'indices',
        'Indices by health',
        (wanted) => healths.filter(({ status }) => status === wanted).length,
      ),
    ];
  }

  private async ofNodes(metadata: ClusterMetadata): Promise<Series[]> {
    const { nodes } = await this.nodes.of(metadata);
    const known = seriesOver([...metadata.nodes.keys()], (node) => ({ node }));
    const series = seriesOver(nodes, ({ name }) => ({ node: name }));
    return [
      known('node_up', 'Whether the data node answers', (node) =>
        Number(nodes.some(({ name }) => name === node)),
      ),
      series('node_cache_bytes', 'Size of the block cache', (node) => node.cacheBytes),
      series('node_resident_bytes', 'Memory of the process', (node) => node.memory.resident),
      series('node_disk_available_bytes', 'Room left for index files', (node) => node.disk.available),
    ];
  }

  private async ofLog(): Promise<Series[]> {
    const end = await this.log.metadataEnd();
    const up = single('log_up', 'Whether NATS answers', Number(end !== undefined));
    if (end === undefined) return [up];
    const inbox = await this.ofInbox().catch(() => []);
    return [up, single('log_metadata_events', 'Events in the metadata stream', end), ...inbox];
  }

  private async ofInbox(): Promise<Series[]> {
    const [state, rejected] = await Promise.all([
      this.inbox.state(),
      this.inbox.rejected({ after: 0, size: 0 }),
    ]);
    return [
      single(
        'inbox_waiting_messages',
        'Published and not yet applied',
        await waitingMessagesOf(state, this.store),
      ),
      single('inbox_bytes', 'Size of the inbox', state.bytes),
      single('inbox_rejected_messages', 'Refused messages that are kept', rejected.total),
    ];
  }
}
