import { Inject, Injectable } from '@nestjs/common';
import type { Clock } from '#events';
import {
  MetadataView,
  planRestore,
  type RestoreCommand,
  restoreError,
  type RestoreOrder,
  selectSaved,
} from '#metadata';
import { CLOCK } from '#platform';
import type { Outcome, RestoreSnapshot } from '#protocol';
import type { Repository } from '#repositories';
import { findSnapshot, type Manifest } from '#snapshots';
import type { RequestOf } from '#transport';
import { MetadataWriter } from '../commands/metadata-writer';
import { MountService, restorableOf } from './mount.service';
import { filesOf, readBack } from './read-back';
import { RepositoriesService } from './repositories.service';

/** Starts restores. The data nodes then fill the new indices by themselves. */
@Injectable()
export class RestoreService {
  constructor(
    private readonly view: MetadataView,
    private readonly writer: MetadataWriter,
    private readonly repositories: RepositoriesService,
    private readonly mounts: MountService,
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
      saved: await this.savedIn(manifest, name, order),
      order,
    };
    await this.checkReplacements(repository, manifest, command, origin.id);
    const { event, after } = await this.writer.write({ type: 'start_restore', ...command }, origin);
    return { event, metadataVersion: after.version, acknowledged: true };
  }

  /** Only the pointers that the order picks have to lead somewhere. */
  private async savedIn(
    manifest: Manifest,
    repository: string,
    order: RestoreOrder,
  ): Promise<RestoreCommand['saved']> {
    const picked = new Set(selectSaved(manifest, order.indices, order).indices);
    const indices: RestoreCommand['saved']['indices'] = [];
    for (const index of manifest.indices) {
      const restorable = restorableOf(index);
      indices.push(picked.has(index) ? await this.mounts.locate(restorable, repository) : restorable);
    }
    return { indices, data_streams: manifest.data_streams, global_state: manifest.global_state };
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
    const names = new Set(replacing.map(({ filling, mount }) => (filling ?? mount)!.index));
    const sources = manifest.indices.filter(({ index }) => names.has(index));
    await readBack(repository, sources.flatMap(filesOf));
  }
}
