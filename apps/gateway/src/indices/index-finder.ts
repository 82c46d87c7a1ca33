import { Inject, Injectable } from '@nestjs/common';
import type { Clock } from '#events';
import {
  checkBlocks,
  type ClusterMetadata,
  type IndexMetadata,
  MetadataView,
  resolveTarget,
  type Target,
} from '#metadata';
import { CLOCK } from '#platform';
import { ClusterManagerTimeout, Flag } from '../http';

/** For routes that read metadata. It is always fresh, so neither `local` nor a time-out changes the answer. */
export class MetadataReadParameters extends ClusterManagerTimeout {
  @Flag() local?: boolean;
}

export interface FoundIndices {
  metadata: ClusterMetadata;
  indices: IndexMetadata[];
}

/** Finds indices in fresh metadata, for a request that reads what is known about them. */
@Injectable()
export class IndexFinder {
  constructor(
    private readonly view: MetadataView,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  /** Closed indices may be named. A metadata block is refused. */
  async find(target: Target): Promise<FoundIndices> {
    const metadata = await this.view.fresh();
    const indices = resolveTarget(metadata, target, this.clock.now());
    checkBlocks(metadata, indices, 'metadata_read');
    return { metadata, indices };
  }
}

/** The body of an answer that has an entry for each index. */
export function byIndex<T>(
  indices: readonly IndexMetadata[],
  render: (index: IndexMetadata) => T,
): Map<string, T> {
  return new Map(indices.map((index) => [index.name, render(index)]));
}
