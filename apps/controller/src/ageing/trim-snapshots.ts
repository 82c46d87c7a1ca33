import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { indexByUuid, type IndexMetadata, MetadataView, pinsOf, pointersOf } from '#metadata';
import { newOrigin } from '../lifecycle/origin';
import { SnapshotCreation } from '../snapshots/snapshot-creation';
import { SnapshotDeletion } from '../snapshots/snapshot-deletion';
import { SnapshotReports } from '../snapshots/snapshot-reports';
import { LogTrimming } from './log-trimming';

/** Characters of the index's name that a snapshot's takes, so that it stays within the limit on names. */
const NAME_CHARACTERS = 50;

/** Takes the snapshots by which lifecycle trims a log, and deletes those that a later one has replaced. */
@Injectable()
export class TrimSnapshots {
  constructor(
    private readonly view: MetadataView,
    private readonly creation: SnapshotCreation,
    private readonly reports: SnapshotReports,
    private readonly deletion: SnapshotDeletion,
    private readonly trimming: LogTrimming,
  ) {}

  /** Trims if a generation has come to lie in a repository since the last trim. It can be repeated after a crash. */
  async trimIfDue(index: IndexMetadata): Promise<void> {
    const known = new Set(index.trim?.pointers.map(({ uuid }) => uuid));
    const newest = pointersOf(this.view.current, index).findLast(({ uuid }) => !known.has(uuid));
    if (!newest) return;
    const { repository } = newest;
    const snapshot = `${prefixOf(index)}${randomUUID().slice(0, 8)}`;
    try {
      const order = { repository, snapshot, indices: [index.name], includeGlobalState: false };
      await this.reports.completed(await this.creation.create(order, newOrigin()));
      await this.trimming.trim({ name: index.name, repository, snapshot, origin: newOrigin() });
    } finally {
      await this.deleteUnpinned(index, repository);
    }
  }

  /** Those of earlier trims, and of attempts that failed or were cut short. */
  private async deleteUnpinned(index: IndexMetadata, repository: string): Promise<void> {
    const own = await this.reports.listBriefly({ repository, names: [`${prefixOf(index)}*`] });
    const metadata = await this.view.fresh();
    if (!indexByUuid(metadata, index.uuid)) return;
    const pinned = new Set(pinsOf(metadata).map((pin) => pin.snapshot.uuid));
    const names = own.filter(({ uuid }) => !pinned.has(uuid)).map(({ snapshot }) => snapshot);
    if (names.length > 0) await this.deletion.delete(repository, names, newOrigin());
  }
}

/** With the uuid, so that it fits no snapshot of a user's or of another index's. */
function prefixOf({ name, uuid }: IndexMetadata): string {
  return `trim-${[...name].slice(0, NAME_CHARACTERS).join('')}-${uuid.toLowerCase()}-`;
}
