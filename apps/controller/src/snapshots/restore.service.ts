import { Inject, Injectable } from '@nestjs/common';
import type { Clock } from '#events';
import { MetadataView, planRestore, type RestoreCommand, restoreError } from '#metadata';
import { CLOCK } from '#platform';
import type { Outcome, RestoreSnapshot } from '#protocol';
import { type Repository, Throttle } from '#repositories';
import { checkPart, findSnapshot, isSaved, type Manifest, partsOf } from '#snapshots';
import type { RequestOf } from '#transport';
import { MetadataWriter } from '../commands/metadata-writer';
import { RepositoriesService } from './repositories.service';

/** Starts restores. The data nodes then fill the new indices by themselves. */
@Injectable()
export class RestoreService {
  constructor(
    private readonly view: MetadataView,
    private readonly writer: MetadataWriter,
    private readonly repositories: RepositoriesService,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  async restore({
    repository: name,
    snapshot,
    order,
    origin,
  }: RequestOf<typeof RestoreSnapshot>): Promise<Outcome> {
    const repository = await this.repositories.open(name);
    const earlier = this.view.eventOf(origin.id);
    if (earlier) return { event: earlier, metadataVersion: this.view.current.version, acknowledged: true };
    const manifest = await findSnapshot(repository, snapshot);
    if (manifest.state === 'FAILED') {
      throw restoreError(`the snapshot [${snapshot}] failed and cannot be restored: ${manifest.reason}`);
    }
    const command = {
      snapshot: { repository: name, snapshot, uuid: manifest.uuid },
      saved: savedIn(manifest),
      order,
    };
    await this.checkReplacements(repository, manifest, command, origin.id);
    const { event, after } = await this.writer.write({ type: 'start_restore', ...command }, origin);
    return { event, metadataVersion: after.version, acknowledged: true };
  }

  /** An index that is restored over is deleted at the start, so what replaces it is read to its end before that. */
  private async checkReplacements(
    repository: Repository,
    manifest: Manifest,
    command: RestoreCommand,
    id: string,
  ): Promise<void> {
    const plan = planRestore(this.view.current, command, { id, now: this.clock.now() });
    const replacing = plan.indices.filter(({ index }) =>
      plan.deleted_indices.some((old) => old.index === index),
    );
    const names = new Set(replacing.map(({ filling }) => filling!.index));
    const shards = manifest.indices.filter(({ index }) => names.has(index)).flatMap((index) => index.shards);
    // The restore itself pays for these bytes under the throttle, and the request waits for this.
    const transfer = { throttle: new Throttle(Infinity) };
    for (const part of shards.filter(isSaved).flatMap(({ files }) => files.flatMap(partsOf))) {
      await checkPart(repository, part, transfer);
    }
  }
}

function savedIn({ indices, data_streams, global_state }: Manifest): RestoreCommand['saved'] {
  const restorable = indices.map(({ shards, ...index }) => ({
    ...index,
    shards_until: shards.map((shard) => (isSaved(shard) ? shard.until : null)),
  }));
  return { indices: restorable, data_streams, global_state };
}
