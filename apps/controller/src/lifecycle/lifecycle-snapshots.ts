import { Injectable } from '@nestjs/common';
import { AnnalError, isAnnalError } from '#errors';
import type { NamedSnapshot } from '#lifecycle';
import { type IndexMetadata, MetadataView } from '#metadata';
import type { Repository } from '#repositories';
import { findSnapshot, isSaved, isUnreadable, type Manifest } from '#snapshots';
import { filesOf, readBack } from '../snapshots/read-back';
import { RepositoriesService } from '../snapshots/repositories.service';
import { SnapshotCreation } from '../snapshots/snapshot-creation';
import { SnapshotDeletion } from '../snapshots/snapshot-deletion';
import { SnapshotReports } from '../snapshots/snapshot-reports';
import { newOrigin } from './origin';

const FAILED = 'snapshot_creation_exception';
const MISSING = 'snapshot_missing_exception';

/** Takes the snapshots that lifecycle mounts. Each call can be repeated after a crash at any point. */
@Injectable()
export class LifecycleSnapshots {
  constructor(
    private readonly view: MetadataView,
    private readonly repositories: RepositoriesService,
    private readonly creation: SnapshotCreation,
    private readonly deletion: SnapshotDeletion,
    private readonly reports: SnapshotReports,
  ) {}

  /** Gives its uuid. One that is not whole is deleted before this throws, so the next call takes it again. */
  async take(named: NamedSnapshot, index: IndexMetadata): Promise<string> {
    const repository = await this.repositories.open(named.repository);
    try {
      const manifest = (await this.find(repository, named)) ?? (await this.create(repository, named, index));
      await checkWhole(repository, manifest, index);
      return manifest.uuid;
    } catch (error) {
      if (isUnreadable(error) || isAnnalError(error, FAILED)) await this.delete(named);
      throw error;
    }
  }

  /** One that is not there is passed over. */
  async delete({ repository, snapshot }: NamedSnapshot): Promise<void> {
    await this.deletion.delete(repository, [snapshot], newOrigin()).catch(unlessMissing);
  }

  private async find(repository: Repository, { snapshot }: NamedSnapshot): Promise<Manifest | undefined> {
    const running = [...this.view.current.snapshots.running.values()].find(
      (other) => other.repository === repository.name && other.snapshot === snapshot,
    );
    if (running) await this.reports.completed(running);
    return findSnapshot(repository, snapshot).catch(unlessMissing);
  }

  private async create(
    repository: Repository,
    named: NamedSnapshot,
    index: IndexMetadata,
  ): Promise<Manifest> {
    const order = { ...named, indices: [index.name], includeGlobalState: false, asMerged: true };
    await this.reports.completed(await this.creation.create(order, newOrigin()));
    return findSnapshot(repository, named.snapshot);
  }
}

/** The index is about to be deleted, so every byte that replaces it is read back first. */
async function checkWhole(repository: Repository, manifest: Manifest, index: IndexMetadata): Promise<void> {
  const shards = manifest.indices.find(({ uuid }) => uuid === index.uuid)?.shards;
  if (manifest.state !== 'SUCCESS' || !shards?.every(isSaved)) {
    const why = manifest.reason ?? shards?.flatMap((shard) => (isSaved(shard) ? [] : shard.failure)).at(0);
    throw new AnnalError(FAILED, `the snapshot [${manifest.snapshot}] lacks some of [${index.name}]: ${why}`);
  }
  // The manifest's other indices are the generations of this one.
  await readBack(repository, manifest.indices.flatMap(filesOf));
}

function unlessMissing(error: unknown): undefined {
  if (!isAnnalError(error, MISSING)) throw error;
  return undefined;
}
