import { Inject, Injectable } from '@nestjs/common';
import type { Clock } from '#events';
import {
  type ClusterMetadata,
  type DataStreamTarget,
  MetadataView,
  type NamedDataStream,
  parseExpandWildcards,
  resolveDataStreams,
} from '#metadata';
import { CLOCK } from '#platform';
import { List, type RestRequest, Timeouts } from '../http';

export class DataStreamParameters extends Timeouts {
  @List() expand_wildcards?: string[];
}

export type DataStreamRequest<Body = undefined> = RestRequest<DataStreamParameters, Body>;

export function dataStreamTargetOf({ path, query }: DataStreamRequest<unknown>): DataStreamTarget {
  return {
    expression: path.name,
    expandWildcards: query.expand_wildcards && parseExpandWildcards(query.expand_wildcards),
  };
}

/** Finds the data streams that a request names, in fresh metadata. */
@Injectable()
export class DataStreamFinder {
  constructor(
    private readonly view: MetadataView,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  async find(request: DataStreamRequest): Promise<{ metadata: ClusterMetadata; streams: NamedDataStream[] }> {
    const metadata = await this.view.fresh();
    return { metadata, streams: resolveDataStreams(metadata, dataStreamTargetOf(request), this.clock.now()) };
  }
}
