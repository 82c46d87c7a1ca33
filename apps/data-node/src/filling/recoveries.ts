import { Inject, Injectable } from '@nestjs/common';
import { isAnnalError, messageOf } from '#errors';
import type { Clock, Micros } from '#events';
import { indexByUuid, type IndexMetadata, MetadataView } from '#metadata';
import { CLOCK } from '#platform';
import { ExecuteCommand, type Recovery } from '#protocol';
import type { ShardCopy } from '#shard';
import { isUnreadable } from '#snapshots';
import { Bus, CONTROLLER } from '#transport';

/** How long a restore keeps trying a repository that it cannot use: longer than a restart of the storage. */
const REPOSITORY_PATIENCE: Micros = 60_000_000;

/** Keeps how each shard on this node came to open, and gives up a restore that cannot succeed. */
@Injectable()
export class Recoveries {
  /** By index uuid, and then by shard. */
  private readonly recoveries = new Map<string, Map<number, Recovery>>();
  private readonly failingSince = new WeakMap<Recovery, Micros>();

  constructor(
    private readonly metadata: MetadataView,
    private readonly bus: Bus,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  of(uuids: string[]): Recovery[] {
    return structuredClone(uuids.flatMap((uuid) => [...(this.recoveries.get(uuid)?.values() ?? [])]));
  }

  /** `open` notes its progress in the record that it is given. */
  async track<Copy extends ShardCopy>(
    index: IndexMetadata,
    shard: number,
    open: (recovery: Recovery) => Promise<Copy>,
  ): Promise<Copy> {
    const recovery = this.begin(index, shard);
    try {
      const copy = await open(recovery);
      // A mount answers before its recovery is done, and notes that itself.
      if (index.mount) return copy;
      const { epoch, activity } = copy.statistics();
      if (!index.filling) {
        if (recovery.type !== 'PEER') recovery.type = epoch === 1 ? 'EMPTY_STORE' : 'EXISTING_STORE';
        recovery.events = { total: activity.replayed, recovered: activity.replayed };
      }
      Object.assign(recovery, { stage: 'DONE', endedAt: this.clock.now() });
      return copy;
    } catch (error) {
      if (recovery.type === 'SNAPSHOT' && this.isHopeless(recovery, error)) await this.giveUp(index, error);
      throw error;
    }
  }

  private begin({ uuid, filling, mount }: IndexMetadata, shard: number): Recovery {
    for (const known of this.recoveries.keys()) {
      if (!indexByUuid(this.metadata.current, known)) this.recoveries.delete(known);
    }
    const shards = this.recoveries.get(uuid) ?? new Map<number, Recovery>();
    this.recoveries.set(uuid, shards);
    const unfinished = shards.get(shard);
    if (unfinished && unfinished.stage !== 'DONE') return unfinished;
    const recovery: Recovery = {
      uuid,
      shard,
      type: filling ? 'LOCAL_SHARDS' : 'EXISTING_STORE',
      stage: 'INIT',
      startedAt: this.clock.now(),
      files: [],
      throttledMs: 0,
      events: { total: 0, recovered: 0 },
    };
    const source = filling?.from === 'snapshot' ? filling : mount;
    if (source) {
      const { repository, snapshot, index } = source;
      Object.assign(recovery, { type: 'SNAPSHOT', source: { repository, snapshot, index } });
    }
    shards.set(shard, recovery);
    return recovery;
  }

  private isHopeless(recovery: Recovery, error: unknown): boolean {
    if (isUnreadable(error) || isAnnalError(error, 'index_format_too_new_exception')) return true;
    if (!isAnnalError(error, 'repository_exception', 'repository_unavailable_exception')) return false;
    const since = this.failingSince.get(recovery) ?? this.clock.now();
    this.failingSince.set(recovery, since);
    return this.clock.now() - since > REPOSITORY_PATIENCE;
  }

  /** If the controller does not hear of it, the shard's next attempt fails the same way and tells it again. */
  private async giveUp({ uuid }: IndexMetadata, error: unknown): Promise<void> {
    const command = { type: 'fail_restore' as const, uuid, failure: messageOf(error) };
    const submission = { origin: { id: `${uuid}/failed` }, timeoutMs: 0 };
    await this.bus.call(CONTROLLER, ExecuteCommand, { command, ...submission }).catch(() => {});
  }
}
