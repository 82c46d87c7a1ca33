import { Injectable } from '@nestjs/common';
import { messageOf } from '#errors';
import type { Micros } from '#events';
import { rootOf, toHex } from '#merkle';
import {
  type ClusterMetadata,
  isPrimaryPlaced,
  type RunningSnapshot,
  type SavedIndex,
  shardsOf,
} from '#metadata';
import { HoldShard, type UploadedShard, UploadShard } from '#protocol';
import { ShardClient } from '#shard-client';
import type { FailedShard, IndexInSnapshot, SavedShard } from '#snapshots';
import { BackgroundWork } from './background-work';

/** Milliseconds that the request waits for a shard that is away. Its upload then waits on, in the background. */
const HOLD_PATIENCE_MS = 1000;
/** Milliseconds that an upload waits for its shard: longer than a failover or the restart of a node. */
const UPLOAD_PATIENCE_MS = 30_000;

/** Has the data nodes save the shards of a snapshot. */
@Injectable()
export class ShardSaver {
  constructor(
    private readonly shards: ShardClient,
    private readonly background: BackgroundWork,
  ) {}

  /** Never fails: a shard that holds nothing now is asked again with its upload. */
  async holdAll(start: ClusterMetadata, { uuid, indices }: RunningSnapshot): Promise<void> {
    const options = { signal: this.background.signal, patienceMs: HOLD_PATIENCE_MS };
    const holds = indices.flatMap(({ index: name }) => {
      const index = start.indices.get(name)!;
      if (index.mount) return [];
      const placed = shardsOf(index).filter((shard) => isPrimaryPlaced(start, index, shard));
      return placed.map((shard) => this.shards.call(index, shard, HoldShard, { snapshot: uuid }, options));
    });
    await Promise.allSettled(holds);
  }

  /** Its definition becomes the newest that any shard had, since their events may name that. */
  async upload(
    start: ClusterMetadata,
    snapshot: string,
    saved: SavedIndex,
    previous: (SavedShard | undefined)[],
  ): Promise<IndexInSnapshot> {
    const index = start.indices.get(saved.index)!;
    if (index.mount) return { ...saved, shards: shardsOf(index).map(() => emptyShard(start.time)) };
    const options = { signal: this.background.signal, patienceMs: UPLOAD_PATIENCE_MS };
    const uploads = shardsOf(index).map(async (shard): Promise<UploadedShard | FailedShard> => {
      if (!isPrimaryPlaced(start, index, shard)) return { failure: 'the primary shard was not available' };
      return this.shards
        .call(index, shard, UploadShard, { snapshot, previous: previous[shard] }, options)
        .catch((error: unknown) => ({ failure: messageOf(error), node: index.primaries[shard]! }));
    });
    let { definition } = saved;
    const shards = (await Promise.all(uploads)).map((outcome) => {
      if ('failure' in outcome) return outcome;
      if (outcome.definition.version > definition.version) definition = outcome.definition;
      return outcome.saved;
    });
    return { ...saved, definition, shards };
  }
}

/** Stands for a shard of a mounted index, whose files are in the snapshot that it points to. */
function emptyShard(time: Micros): SavedShard {
  const tree = { size: 0, root: toHex(rootOf([])) };
  const uploaded = { files: 0, bytes: 0 };
  return { files: [], until: time, tree, fingerprint: '', uploaded, started_at: time, ended_at: time };
}
