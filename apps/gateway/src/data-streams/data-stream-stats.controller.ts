import { Controller } from '@nestjs/common';
import { Mapping } from '#mapping';
import { type ClusterMetadata, isOpen, type NamedDataStream } from '#metadata';
import { formatByteSize } from '#notation';
import { GetFieldMaximum, GetShardStatistics } from '#protocol';
import { sizeOf } from '#shard';
import { Route } from '../http';
import { ShardBroadcast } from '../indices/shard-broadcast';
import { DataStreamFinder, DataStreamParameters, type DataStreamRequest } from './data-stream-finder';

/** Nanoseconds since 1970 lose up to this much in a double, which must not cost a whole millisecond. */
const ROUNDING_ALLOWANCE_MS = 0.0005;

@Controller()
export class DataStreamStatsController {
  constructor(
    private readonly finder: DataStreamFinder,
    private readonly broadcast: ShardBroadcast,
  ) {}

  @Route(['GET /_data_stream/_stats', 'GET /_data_stream/{name}/_stats'], {
    right: 'read',
    scope: 'indices',
    query: DataStreamParameters,
  })
  async get(request: DataStreamRequest): Promise<object> {
    const { metadata, streams } = await this.finder.find(request);
    const indices = streams.flatMap((stream) => stream.indices);
    const { answers, summary } = await this.broadcast.send({ metadata, indices }, GetShardStatistics, {});
    const bytesOf = (owned: typeof indices) =>
      answers
        .filter(({ index }) => owned.includes(index))
        .reduce((sum, { response }) => sum + sizeOf(response), 0);
    const inWords = (bytes: number) => (request.common.human ? formatByteSize(bytes) : undefined);
    const entries = streams.map(async (stream) => ({
      data_stream: stream.name,
      backing_indices: stream.indices.length,
      store_size: inWords(bytesOf(stream.indices)),
      store_size_bytes: bytesOf(stream.indices),
      maximum_timestamp: await this.latestTimestamp(metadata, stream),
    }));
    return {
      _shards: summary,
      data_stream_count: streams.length,
      backing_indices: indices.length,
      total_store_size: inWords(bytesOf(indices)),
      total_store_size_bytes: bytesOf(indices),
      data_streams: await Promise.all(entries),
    };
  }

  /** In epoch milliseconds, or 0 for a stream with no documents. */
  private async latestTimestamp(metadata: ClusterMetadata, stream: NamedDataStream): Promise<number> {
    const field = stream.dataStream.timestampField;
    const open = { metadata, indices: stream.indices.filter(isOpen) };
    const { answers } = await this.broadcast.send(open, GetFieldMaximum, { field });
    const maxima = answers.map(
      ({ index, response = 0 }) => response / Mapping.of(index.definition).field(field)!.unitsPerMillisecond,
    );
    return Math.floor(Math.max(0, ...maxima) + ROUNDING_ALLOWANCE_MS);
  }
}
