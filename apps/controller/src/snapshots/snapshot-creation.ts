import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { resolveDateMathName } from '#dates';
import { AnnalError, messageOf } from '#errors';
import type { Clock } from '#events';
import {
  type ClusterMetadata,
  isSnapshotWanted,
  type MetadataEvent,
  MetadataView,
  type Origin,
  type RunningSnapshot,
  saveMetadata,
  selectSaved,
  type SnapshotOrder,
} from '#metadata';
import { CLOCK } from '#platform';
import type { CloneSnapshot } from '#protocol';
import {
  checkNameFree,
  cloneOf,
  findSnapshot,
  isSaved,
  type Manifest,
  type RepositoryWriter,
  type SavedShard,
} from '#snapshots';
import type { RequestOf } from '#transport';
import { MetadataWriter } from '../commands/metadata-writer';
import { BackgroundWork } from './background-work';
import { RepositoriesService } from './repositories.service';
import { ShardSaver } from './shard-saver';

type Contents = Pick<Manifest, 'indices' | 'data_streams' | 'global_state'>;
type Ending = { state: Manifest['state']; failure?: string };

const INTERRUPTED = 'the controller stopped while the snapshot was being taken';

/** The identity of the command that ends a snapshot, by which its event can be found. */
export function endingOf(uuid: string): string {
  return `${uuid}/end`;
}

/** Takes and clones snapshots. */
@Injectable()
export class SnapshotCreation implements OnModuleInit {
  /** The snapshots that this controller is at work on, each with the moment at which its contents are fixed. */
  private readonly begun = new Map<string, Promise<void>>();

  constructor(
    private readonly view: MetadataView,
    private readonly writer: MetadataWriter,
    private readonly repositories: RepositoriesService,
    private readonly saver: ShardSaver,
    private readonly background: BackgroundWork,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  onModuleInit(): void {
    this.background.onTakeover(({ snapshots }) => {
      for (const running of snapshots.running.values())
        if (!this.begun.has(running.uuid)) this.endInterrupted(running);
    });
  }

  /** Resolves once no later write can be in the snapshot. A repeat under the same origin starts no second one. */
  async create(order: SnapshotOrder, origin: Origin): Promise<RunningSnapshot> {
    await this.checkName(order.repository, order.snapshot, origin);
    const { event, before, after } = await this.writer.write({ type: 'start_snapshot', ...order }, origin);
    const running = event as MetadataEvent<'snapshot_started'>;
    if (before !== after) {
      const holding = this.saver.holdAll(after, running);
      this.carryOut(running, holding, async (writer) => {
        await holding;
        return this.record(writer, running, await this.upload(writer, after, running, order.asMerged));
      });
    }
    await this.begun.get(running.uuid);
    return running;
  }

  /** A clone is a new manifest over the same blobs. */
  async clone(request: RequestOf<typeof CloneSnapshot>): Promise<RunningSnapshot> {
    const { repository, source: name, target, origin } = request;
    await this.checkName(repository, target, origin);
    const source = await findSnapshot(await this.repositories.open(repository), name);
    const selected = selectSaved(source, request.indices, { ...request, allowNoIndices: false });
    const contents = cloneOf(source, selected);
    const clone = {
      repository,
      snapshot: target,
      indices: contents.indices.map(({ index, uuid, shards }) => ({ index, uuid, shards: shards.length })),
      data_streams: contents.data_streams.map((stream) => stream.data_stream),
      include_global_state: contents.global_state !== undefined,
      partial: false,
      clone_of: { repository, snapshot: name, uuid: source.uuid },
    };
    const { event, before, after } = await this.writer.write({ type: 'start_clone', clone }, origin);
    const running = event as MetadataEvent<'snapshot_started'>;
    if (before !== after)
      this.carryOut(running, Promise.resolve(), (writer) => this.record(writer, running, contents));
    return running;
  }

  /** It fails, unless only its last event is missing: to go on with it would put later writes under its time. */
  private endInterrupted(running: RunningSnapshot): void {
    this.carryOut(running, Promise.resolve(), async (writer) => {
      const recorded = writer.snapshots.find(({ uuid }) => uuid === running.uuid);
      if (recorded) return { state: recorded.state };
      await this.record(writer, running, { indices: [], data_streams: [] }, INTERRUPTED);
      return { state: 'FAILED', failure: INTERRUPTED };
    });
  }

  private async checkName(repository: string, name: string, origin: Origin): Promise<void> {
    await this.view.fresh();
    if (this.view.eventOf(origin.id)) return;
    const { snapshots } = await this.repositories.catalogToChange(repository);
    checkNameFree(repository, snapshots, resolveDateMathName(name, this.clock.now()));
  }

  private carryOut(
    { repository, snapshot, uuid }: RunningSnapshot,
    fixed: Promise<void>,
    work: (writer: RepositoryWriter) => Promise<Ending>,
  ): void {
    this.begun.set(uuid, fixed);
    const failed = (error: unknown): Ending => {
      if (isSnapshotWanted(this.view.current, uuid))
        this.background.warn(`the snapshot [${snapshot}] failed`, error);
      return { state: 'FAILED', failure: messageOf(error) };
    };
    const conclude = (ending: Ending): Promise<void> => {
      const end = { repository, snapshot, uuid, ...ending };
      return this.background.conclude({ type: 'end_snapshot', end }, { id: endingOf(uuid) });
    };
    void this.repositories
      .write(repository, work)
      .catch(failed)
      .then(conclude)
      .finally(() => this.begun.delete(uuid));
  }

  private async upload(
    writer: RepositoryWriter,
    start: ClusterMetadata,
    running: RunningSnapshot,
    asMerged = false,
  ): Promise<Contents> {
    const saved = saveMetadata(start, running);
    const previous = await writer.previousShards(running.indices);
    // Without its fingerprint, an earlier shard lends only those of its files that are still in use.
    const lent = (shard?: SavedShard) => (shard && asMerged ? { ...shard, fingerprint: '' } : shard);
    const uploads = saved.indices.map((index) =>
      this.saver.upload(start, running.uuid, index, previous.get(index.index)!.map(lent)),
    );
    return { ...saved, indices: await Promise.all(uploads) };
  }

  private async record(
    writer: RepositoryWriter,
    { snapshot, uuid, started_at, metadata }: RunningSnapshot,
    contents: Contents,
    reason?: string,
  ): Promise<Ending> {
    this.background.signal.throwIfAborted();
    if (!isSnapshotWanted(await this.view.fresh(), uuid)) {
      throw new AnnalError('aborted_snapshot_exception', 'the snapshot was aborted by its deletion');
    }
    const isWhole = contents.indices.every(({ shards }) => shards.every(isSaved));
    const state = reason !== undefined ? 'FAILED' : isWhole ? 'SUCCESS' : 'PARTIAL';
    const ended_at = Math.max(started_at, this.clock.now());
    await writer.add({ snapshot, uuid, state, reason, started_at, ended_at, metadata, ...contents });
    return { state };
  }
}
