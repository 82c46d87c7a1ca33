import { Injectable } from '@nestjs/common';
import { first, firstValueFrom } from 'rxjs';
import { Semaphore } from '#actors';
import { AnnalError } from '#errors';
import { MetadataView, resolveRepositories, type RunningSnapshot, type SnapshotReference } from '#metadata';
import { GetUploads, type SnapshotQuery } from '#protocol';
import { askNodes } from '#shard-client';
import {
  briefInfoOf,
  type BriefSnapshotInfo,
  type CatalogEntry,
  infoOfManifest,
  infoOfRunning,
  infoOfUnreadable,
  isUnreadable,
  type Manifest,
  noProgress,
  pickSnapshots,
  readCatalog,
  readManifest,
  type SnapshotInfo,
  type SnapshotStatus,
  statusOfManifest,
} from '#snapshots';
import { Bus } from '#transport';
import { RepositoriesService } from './repositories.service';
import { endingOf } from './snapshot-creation';

/** Enough to hide the latency of a cloud store, and few enough manifests to hold at once. */
const MAX_MANIFEST_READS = 8;

type Stored = CatalogEntry & { repository: string };
type Found = Stored | RunningSnapshot;

/** Says which snapshots there are, and how they stand. */
@Injectable()
export class SnapshotReports {
  private readonly reading = new Semaphore(MAX_MANIFEST_READS);

  constructor(
    private readonly view: MetadataView,
    private readonly repositories: RepositoriesService,
    private readonly bus: Bus,
  ) {}

  /** Waits for a snapshot to end. Throws if it failed and left no record in its repository. */
  async completed(reference: SnapshotReference): Promise<SnapshotInfo> {
    const { repository, snapshot, uuid } = reference;
    await this.view.fresh();
    await firstValueFrom(this.view.changes.pipe(first(({ snapshots }) => !snapshots.running.has(uuid))));
    const ending = this.view.eventOf(endingOf(uuid));
    if (ending?.type === 'snapshot_ended' && ending.failure !== undefined) {
      throw new AnnalError(
        'snapshot_creation_exception',
        `[${repository}:${snapshot}] failed: ${ending.failure}`,
      );
    }
    return infoOfManifest(
      repository,
      await readManifest(await this.repositories.open(repository), reference),
    );
  }

  /** Oldest first. One whose manifest cannot be read is listed with the reason, and stops no other. */
  async list(query: SnapshotQuery): Promise<SnapshotInfo[]> {
    const infos = (await this.find(query)).map(async (found) => {
      if (!('state' in found)) return [infoOfRunning(found)];
      try {
        return [await this.read(found, infoOfManifest)];
      } catch (error) {
        if (!isUnreadable(error)) throw error;
        const isGone = query.ignoreUnavailable || (await this.wasDeleted(found));
        return isGone ? [] : [infoOfUnreadable(found.repository, found, error)];
      }
    });
    return (await Promise.all(infos)).flat();
  }

  async listBriefly(query: SnapshotQuery): Promise<BriefSnapshotInfo[]> {
    return (await this.find(query)).map((found) =>
      briefInfoOf(found.repository, 'state' in found ? found : infoOfRunning(found)),
    );
  }

  async status(query: SnapshotQuery): Promise<SnapshotStatus[]> {
    const statuses = (await this.find(query)).map(async (found) => {
      if (!('state' in found)) return [await this.statusOfRunning(found)];
      try {
        return [await this.read(found, statusOfManifest)];
      } catch (error) {
        if (isUnreadable(error) && query.ignoreUnavailable) return [];
        throw error;
      }
    });
    return (await Promise.all(statuses)).flat();
  }

  private async find({
    repository: expression,
    names = ['_all'],
    ignoreUnavailable,
  }: SnapshotQuery): Promise<Found[]> {
    const metadata = await this.view.fresh();
    const repositories = resolveRepositories(metadata, expression).map(({ name }) => name);
    const running = [...metadata.snapshots.running.values()].filter((s) =>
      repositories.includes(s.repository),
    );
    const terms = names.filter((name) => name !== '_current');
    const stored: Stored[] = [];
    for (const repository of terms.length > 0 ? repositories : []) {
      const { snapshots } = await readCatalog(await this.repositories.open(repository));
      stored.push(...snapshots.map((entry) => ({ ...entry, repository })));
    }
    const current = terms.length < names.length ? running.map(({ snapshot }) => snapshot) : [];
    // One that is in both counts as running, so that nobody sees its end before its indices are free.
    const picked = pickSnapshots<Found>(
      expression,
      [...running, ...stored],
      [...current, ...terms],
      ignoreUnavailable,
    );
    return picked.sort((a, b) => a.started_at - b.started_at);
  }

  private read<T>(entry: Stored, render: (repository: string, manifest: Manifest) => T): Promise<T> {
    return this.reading.run(async () =>
      render(entry.repository, await readManifest(await this.repositories.open(entry.repository), entry)),
    );
  }

  private async wasDeleted({ repository, uuid }: Stored): Promise<boolean> {
    const { snapshots } = await readCatalog(await this.repositories.open(repository));
    return !snapshots.some((entry) => entry.uuid === uuid);
  }

  private async statusOfRunning(running: RunningSnapshot): Promise<SnapshotStatus> {
    const { repository, snapshot, uuid, started_at: startedAt } = running;
    const answers = await askNodes(this.bus, this.view.current.nodes.keys(), GetUploads, { snapshot: uuid });
    const progress = new Map(
      answers.flatMap(([node, uploads]) =>
        uploads.map((upload) => [`${upload.uuid}/${upload.shard}`, { ...upload.progress, node }] as const),
      ),
    );
    const indices = running.indices.map(({ index, uuid: indexUuid, shards: length }) => ({
      index,
      shards: Array.from(
        { length },
        (_, shard) => progress.get(`${indexUuid}/${shard}`) ?? noProgress(startedAt),
      ),
    }));
    const state = this.view.current.snapshots.deleting.has(uuid) ? 'ABORTED' : 'STARTED';
    return {
      repository,
      snapshot,
      uuid,
      state,
      includeGlobalState: running.include_global_state,
      startedAt,
      indices,
    };
  }
}
