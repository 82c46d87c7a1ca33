import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { finalize, type Subscription } from 'rxjs';
import { Chore } from '#actors';
import type { Clock } from '#events';
import { historyRolloverOf, isHistoryManaged } from '#lifecycle';
import { type ClusterMetadata, indexByUuid, type IndexMetadata, MetadataView } from '#metadata';
import { CLOCK } from '#platform';
import { Leadership } from '../leadership/leadership';
import { newOrigin } from '../lifecycle/origin';
import { BackgroundWork } from '../snapshots/background-work';
import { HistoryRollover } from './history-rollover';
import { TrimSnapshots } from './trim-snapshots';

/** Milliseconds before a rollover or a trim that failed is tried again. */
const RETRY_MS = 5000;
/** Milliseconds to wait for a new generation's shards, so that the next is judged on what this one left. */
const SEAL_WAIT_MS = 3_600_000;

/** Apart, so that a slow repository holds up no rollover. */
interface Chores {
  rollOver: Chore;
  trim: Chore;
}

/** Carries out `index.history.lifecycle.name` on the parents. Their generations are ordinary managed indices. */
@Injectable()
export class HistoryPolicies implements OnApplicationBootstrap, OnModuleDestroy {
  /** By the uuid of the index. */
  private readonly chores = new Map<string, Chores>();
  private following?: Subscription;

  constructor(
    private readonly view: MetadataView,
    private readonly leadership: Leadership,
    private readonly rollovers: HistoryRollover,
    private readonly trims: TrimSnapshots,
    private readonly background: BackgroundWork,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  onApplicationBootstrap(): void {
    const changes = this.view.changes.pipe(finalize(() => this.keepOnly(new Set())));
    this.following = this.leadership.whileLeading(changes).subscribe((metadata) => this.follow(metadata));
  }

  onModuleDestroy(): void {
    this.following?.unsubscribe();
  }

  grew(uuid: string): void {
    this.chores.get(uuid)?.rollOver.request();
  }

  private follow(metadata: ClusterMetadata): void {
    const managed = [...metadata.indices.values()].filter((index) => isHistoryManaged(metadata, index));
    this.keepOnly(new Set(managed.map(({ uuid }) => uuid)));
    for (const index of managed) {
      const chores = this.chores.get(index.uuid) ?? {
        rollOver: this.choreOn(index, 'roll over the history', (current) => this.rollOverIfDue(current)),
        trim: this.choreOn(index, 'trim the log', (current) =>
          this.trims.trimIfDue(current).then(() => undefined),
        ),
      };
      this.chores.set(index.uuid, chores);
      chores.rollOver.request();
      chores.trim.request();
    }
  }

  private keepOnly(uuids: Set<string>): void {
    for (const [uuid, { rollOver, trim }] of this.chores) {
      if (uuids.has(uuid)) continue;
      rollOver.stop();
      trim.stop();
      this.chores.delete(uuid);
    }
  }

  private choreOn(
    { uuid, name }: IndexMetadata,
    what: string,
    work: (index: IndexMetadata) => Promise<number | undefined>,
  ): Chore {
    return new Chore(
      async () => {
        const index = indexByUuid(await this.view.fresh(), uuid);
        return index && work(index);
      },
      (error) => {
        this.background.warn(`cannot ${what} of [${name}] yet`, error);
        return RETRY_MS;
      },
    );
  }

  /** Gives the milliseconds until its age could make it due. */
  private async rollOverIfDue(index: IndexMetadata): Promise<number | undefined> {
    const rollover = historyRolloverOf(this.view.current, index, this.clock.now());
    if (!rollover) return undefined;
    const { conditions, deadline } = rollover;
    await this.rollovers.rollOver({
      name: index.name,
      conditions,
      dryRun: false,
      origin: newOrigin(),
      timeoutMs: SEAL_WAIT_MS,
    });
    return deadline && Math.max(0, Math.ceil((deadline - this.clock.now()) / 1000));
  }
}
