import { Injectable } from '@nestjs/common';
import { AnnalError, isAnnalError } from '#errors';
import { MetadataView, type RestorableIndex, restoreError } from '#metadata';
import type { MountSnapshot, Outcome } from '#protocol';
import { findSnapshot, isSaved, type IndexInSnapshot, readManifest } from '#snapshots';
import type { RequestOf } from '#transport';
import { MetadataWriter } from '../commands/metadata-writer';
import { RepositoriesService } from './repositories.service';

export function restorableOf({ shards, ...index }: IndexInSnapshot): RestorableIndex {
  return { ...index, shards_until: shards.map((shard) => (isSaved(shard) ? shard.until : null)) };
}

/** Mounts indices from snapshots. The data nodes then open their shards by themselves. */
@Injectable()
export class MountService {
  constructor(
    private readonly view: MetadataView,
    private readonly writer: MetadataWriter,
    private readonly repositories: RepositoriesService,
  ) {}

  async mount({ repository, snapshot, order, origin }: RequestOf<typeof MountSnapshot>): Promise<Outcome> {
    const opened = await this.repositories.open(repository);
    const earlier = this.view.eventOf(origin.id);
    if (earlier) return { event: earlier, metadataVersion: this.view.current.version, acknowledged: true };
    const { uuid, indices } = await findSnapshot(opened, snapshot);
    const found = indices.find(({ index }) => index === order.index);
    if (!found) {
      const reason = `the snapshot [${repository}:${snapshot}] has no index [${order.index}]`;
      throw new AnnalError('index_not_found_exception', reason, { index: order.index });
    }
    const saved = await this.locate(restorableOf(found), repository);
    const command = { snapshot: { repository, snapshot, uuid }, saved, order };
    const { event, after } = await this.writer.write({ type: 'mount_index', ...command }, origin);
    return { event, metadataVersion: after.version, acknowledged: true };
  }

  /**
   * Finds the snapshot that a saved mount points to: under its repository's old name, or else beside the pointer,
   * since another cluster may know that repository by any name.
   */
  async locate(saved: RestorableIndex, beside: string): Promise<RestorableIndex> {
    const { mount } = saved;
    if (!mount) return saved;
    const registered = [mount.repository, beside].filter((name) => this.view.current.repositories.has(name));
    for (const repository of new Set(registered)) {
      try {
        await readManifest(await this.repositories.open(repository), mount);
        return { ...saved, mount: { ...mount, repository } };
      } catch (error) {
        if (!isAnnalError(error, 'corrupt_snapshot_exception')) throw error;
      }
    }
    throw restoreError(
      `[${saved.index}] was mounted from [${mount.repository}:${mount.snapshot}], which cannot be found; ` +
        'register that repository under that name, or leave the index out',
    );
  }
}
