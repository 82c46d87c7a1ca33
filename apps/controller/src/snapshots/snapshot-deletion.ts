import { Injectable, type OnModuleInit } from '@nestjs/common';
import { messageOf } from '#errors';
import { MetadataView, type Origin, type SnapshotReference } from '#metadata';
import { pickSnapshots, type Sweep } from '#snapshots';
import { MetadataWriter } from '../commands/metadata-writer';
import { BackgroundWork } from './background-work';
import { RepositoriesService } from './repositories.service';

/** Deletes snapshots, and the blobs that no other needs. */
@Injectable()
export class SnapshotDeletion implements OnModuleInit {
  /** By the snapshots' uuids. */
  private readonly underWay = new Map<string, Promise<void>>();

  constructor(
    private readonly view: MetadataView,
    private readonly writer: MetadataWriter,
    private readonly repositories: RepositoriesService,
    private readonly background: BackgroundWork,
  ) {}

  /** A deletion may also have been started by an earlier controller, or along with that of a mounted index. */
  onModuleInit(): void {
    this.background.watch(({ snapshots }) => this.resume([...snapshots.deleting.values()]));
  }

  /** `names` may have patterns. A running snapshot is aborted. If one of them is pinned, none is deleted. */
  async delete(repository: string, names: string[], origin: Origin): Promise<void> {
    await this.view.fresh();
    const event = this.view.eventOf(origin.id) ?? (await this.start(repository, names, origin));
    if (event?.type === 'snapshot_deletion_started') await this.join(repository, event.snapshots);
  }

  async cleanUp(repository: string): Promise<Sweep> {
    await this.repositories.catalogToChange(repository);
    return this.repositories.write(repository, (writer) => writer.sweep());
  }

  private resume(all: SnapshotReference[]): void {
    const deleting = all.filter(({ uuid }) => !this.underWay.has(uuid));
    for (const name of new Set(deleting.map(({ repository }) => repository))) {
      const snapshots = deleting.filter(({ repository }) => repository === name);
      this.join(name, snapshots).catch((error: unknown) =>
        this.background.warn(`cannot finish deleting snapshots from [${name}]`, error),
      );
    }
  }

  private async start(repository: string, names: string[], origin: Origin) {
    // Taken first, so that a snapshot that ends meanwhile is in one list or the other.
    const running = [...this.view.current.snapshots.running.values()].filter(
      (s) => s.repository === repository,
    );
    const { snapshots: stored } = await this.repositories.catalogToChange(repository);
    const picked = pickSnapshots(repository, [...stored, ...running], names);
    const snapshots = picked.map(({ snapshot, uuid }) => ({ repository, snapshot, uuid }));
    return (await this.writer.write({ type: 'start_snapshot_deletion', snapshots }, origin)).event;
  }

  /** Waits for these deletions, and begins those that nobody is at work on. */
  private async join(repository: string, snapshots: SnapshotReference[]): Promise<void> {
    const fresh = snapshots.filter(({ uuid }) => !this.underWay.has(uuid));
    if (fresh.length > 0) {
      const forget = () => fresh.forEach(({ uuid }) => this.underWay.delete(uuid));
      const work = this.carryOut(repository, fresh).finally(forget);
      for (const { uuid } of fresh) this.underWay.set(uuid, work);
    }
    await Promise.all(snapshots.flatMap(({ uuid }) => this.underWay.get(uuid) ?? []));
  }

  private async carryOut(repository: string, snapshots: SnapshotReference[]): Promise<void> {
    try {
      await this.repositories.write(repository, async (writer) => {
        this.background.signal.throwIfAborted();
        await writer.remove(snapshots.map(({ uuid }) => uuid));
        await writer.sweep().catch((error: unknown) => {
          this.background.warn(`blobs of deleted snapshots stay in [${repository}] until _cleanup`, error);
        });
      });
    } catch (error) {
      await this.background.conclude({ type: 'end_snapshot_deletion', snapshots, failure: messageOf(error) });
      throw error;
    }
    await this.background.conclude({ type: 'end_snapshot_deletion', snapshots });
  }
}
