import { type BeforeApplicationShutdown, Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import type { Subscription } from 'rxjs';
import { Semaphore } from '#actors';
import { AnnalError, messageOf } from '#errors';
import type { Clock } from '#events';
import {
  type ClusterMetadata,
  isSnapshotWanted,
  MetadataView,
  repositoryOf,
  type RunningSnapshot,
} from '#metadata';
import { CLOCK } from '#platform';
import type { GetUploads, ShardAddress, UploadedShard } from '#protocol';
import { RepositoryPool } from '#repositories';
import { type HeldCommit, isCorruption, notAvailable, type Shard } from '#shard';
import { noProgress, type SavedShard, ShardUpload, type UploadProgress } from '#snapshots';
import type { ResponseOf } from '#transport';
import { ShardHost } from '../shards/shard-host';

/** Each holds a few megabytes, and they share one throttle. */
const MAX_RUNNING_UPLOADS = 4;

interface Upload {
  address: ShardAddress;
  snapshot: RunningSnapshot;
  holding: Promise<{ shard: Shard; held: HeldCommit }>;
  progress: UploadProgress;
  cancel: AbortController;
  result?: Promise<UploadedShard>;
}

/** This node's part in running snapshots. What it holds for one is freed when that ends or is aborted. */
@Injectable()
export class ShardUploads implements OnModuleInit, BeforeApplicationShutdown {
  private readonly uploads = new Map<string, Upload>();
  private readonly running = new Semaphore(MAX_RUNNING_UPLOADS);
  private watching?: Subscription;

  constructor(
    private readonly host: ShardHost,
    private readonly metadata: MetadataView,
    private readonly repositories: RepositoryPool,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  onModuleInit(): void {
    this.watching = this.metadata.changes.subscribe((metadata) => this.dropUnwanted(metadata));
  }

  beforeApplicationShutdown(): void {
    this.watching?.unsubscribe();
    for (const upload of this.uploads.values()) this.drop(upload, notAvailable());
  }

  async hold(address: ShardAddress, snapshot: string): Promise<Upload> {
    await this.metadata.atLeast(address.metadataVersion);
    const upload = this.uploads.get(keyOf(snapshot, address)) ?? this.begin(address, snapshot);
    await upload.holding.catch((error: unknown) => {
      this.drop(upload, error);
      throw error;
    });
    return upload;
  }

  /** A repeated call joins the first. */
  async upload(address: ShardAddress, snapshot: string, previous?: SavedShard): Promise<UploadedShard> {
    const upload = await this.hold(address, snapshot);
    return (upload.result ??= this.running.run(() => this.transfer(upload, previous)));
  }

  progressOf(snapshot: string): ResponseOf<typeof GetUploads> {
    return [...this.uploads.values()]
      .filter((upload) => upload.snapshot.uuid === snapshot)
      .map(({ address: { uuid, shard }, progress }) => ({
        uuid,
        shard,
        progress: structuredClone(progress),
      }));
  }

  private begin(address: ShardAddress, uuid: string): Upload {
    if (!isSnapshotWanted(this.metadata.current, uuid)) throw aborted();
    const snapshot = this.metadata.current.snapshots.running.get(uuid)!;
    const holding = this.host
      .shard(address)
      .then(async (shard) => ({ shard, held: await shard.holdCommit(snapshot.started_at) }));
    const progress = noProgress(this.clock.now());
    const upload = { address, snapshot, holding, progress, cancel: new AbortController() };
    this.uploads.set(keyOf(uuid, address), upload);
    return upload;
  }

  private async transfer(upload: Upload, previous?: SavedShard): Promise<UploadedShard> {
    const { address, snapshot, progress, cancel } = upload;
    const { shard, held } = await upload.holding;
    try {
      cancel.signal.throwIfAborted();
      const order = {
        repository: await this.repositories.get(repositoryOf(this.metadata.current, snapshot.repository)),
        indexUuid: address.uuid,
        shard: address.shard,
        previous,
        // What is held can be uploaded also when its shard has stopped.
        tidy: () => shard.holdTidied(held, cancel.signal).catch(() => undefined),
        signal: cancel.signal,
      };
      const saved = await new ShardUpload(order, progress, this.clock).run(held);
      return { saved, definition: held.commit.definition! };
    } catch (error) {
      Object.assign(progress, { stage: 'FAILURE', reason: messageOf(error), endedAt: this.clock.now() });
      if (!isCorruption(error)) throw error;
      // The shard rebuilds itself from the log, and the controller asks again.
      shard.fail(error);
      this.drop(upload, error);
      throw notAvailable(error);
    } finally {
      held.release();
    }
  }

  private dropUnwanted(metadata: ClusterMetadata): void {
    for (const upload of this.uploads.values()) {
      if (!isSnapshotWanted(metadata, upload.snapshot.uuid)) this.drop(upload, aborted());
    }
  }

  private drop(upload: Upload, reason: unknown): void {
    const key = keyOf(upload.snapshot.uuid, upload.address);
    if (this.uploads.get(key) === upload) this.uploads.delete(key);
    upload.cancel.abort(reason);
    if (!upload.result) upload.holding.then(({ held }) => held.release()).catch(() => {});
  }
}

function keyOf(snapshot: string, { uuid, shard }: ShardAddress): string {
  return `${snapshot}/${uuid}/${shard}`;
}

function aborted(): AnnalError {
  return new AnnalError('aborted_snapshot_exception', 'the snapshot was aborted');
}
