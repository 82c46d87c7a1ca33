import { Controller } from '@nestjs/common';
import { messageOf } from '#errors';
import type { JsonObject } from '#json';
import {
  indexByUuid,
  type IndexMetadata,
  type MetadataEvent,
  MetadataView,
  MOUNT_STORAGES,
  type MountStorage,
  shardsOf,
} from '#metadata';
import { GetTreeHead, MountSnapshot } from '#protocol';
import { ShardClient } from '#shard-client';
import { askerOf, ControllerClient } from '../cluster/controller-client';
import { Choice, List, ObjectValue, Required, type RestRequest, Route, Text } from '../http';
import { settingsChangesOf, WaitParameters } from '../snapshots/snapshot-requests';

class MountParameters extends WaitParameters {
  @Choice(MOUNT_STORAGES) storage?: MountStorage;
}

class MountBody {
  @Required() @Text() index!: string;
  @Text() renamed_index?: string;
  @ObjectValue() index_settings?: JsonObject;
  @List() ignore_index_settings?: string[];
}

@Controller()
export class MountController {
  constructor(
    private readonly controller: ControllerClient,
    private readonly metadata: MetadataView,
    private readonly shards: ShardClient,
  ) {}

  @Route('POST /_snapshot/{repository}/{snapshot}/_mount', {
    right: 'manage',
    query: MountParameters,
    body: MountBody,
  })
  async mount(request: RestRequest<MountParameters, MountBody>): Promise<object> {
    const { path, query, body, signal } = request;
    const { repository, snapshot } = path;
    const storage = query.storage ?? 'full_copy';
    const order = {
      index: body.index,
      renamedIndex: body.renamed_index,
      storage,
      ...settingsChangesOf(body),
    };
    const outcome = await this.controller.submit(
      MountSnapshot,
      { repository, snapshot, order },
      askerOf(request),
    );
    const metadata = await this.metadata.atLeast(outcome.metadataVersion);
    const index = indexByUuid(metadata, (outcome.event as MetadataEvent<'index_mounted'>).uuid);
    if (!query.wait_for_completion || !index) return { accepted: true };
    return { snapshot: { snapshot, indices: [index.name], ...(await this.awaitShards(index, signal)) } };
  }

  /** A shard is ready once it has read its commit. A full copy goes on warming. */
  private async awaitShards(index: IndexMetadata, signal: AbortSignal): Promise<object> {
    const asked = shardsOf(index).map((shard) =>
      this.shards.call(index, shard, GetTreeHead, {}, { signal }).then(
        () => [],
        (error: unknown) => [{ index: index.name, shard, reason: messageOf(error) }],
      ),
    );
    const failures = (await Promise.all(asked)).flat();
    const total = index.shardCount;
    return {
      shards: { total, failed: failures.length, successful: total - failures.length },
      failures: failures.length > 0 ? failures : undefined,
    };
  }
}
