import { Semaphore } from '#actors';
import type { Micros } from '#events';
import type { ShardState } from '../state/shard-state';
import type { Upkeep } from '../state/upkeep';

/** Brings a copy's files in line with its archive. Each step is one commit, and all can be done again. */
export class Ageing {
  /** For the steps that change files. */
  private readonly changing = new Semaphore(1);
  private isCatchingUp = false;

  constructor(
    private readonly state: ShardState,
    private readonly upkeep: Upkeep,
    /** Resolves once the copy has every event up to a time. */
    private readonly reach: (time: Micros) => Promise<void>,
  ) {}

  /** Goes on in the background with whatever is left to do. */
  tick(): void {
    const { history } = this.state;
    history.close(history.archive.horizon);
    if (this.isCatchingUp || !this.isBehind) return;
    this.isCatchingUp = true;
    void this.upkeep.inBackground(this.catchUp()).then(() => (this.isCatchingUp = false));
  }

  /** Resolves when the steps that are running or queued have ended. */
  settled(): Promise<void> {
    return this.changing.run(() => Promise.resolve());
  }

  private get isBehind(): boolean {
    const { store, history } = this.state;
    const { seals, horizon } = history.archive;
    return (
      this.isCommitStranded ||
      store.commit.sealedUntil < (seals.at(-1) ?? horizon) ||
      store.segments.some(({ sealed }) => sealed !== undefined)
    );
  }

  /**
   * Whether the log no longer joins on to the files, as when it was trimmed to another copy's commit. Neither a
   * restart nor a new replica could go on from them.
   */
  private get isCommitStranded(): boolean {
    const { store, history } = this.state;
    return store.commit.progress.position < history.archive.trimmedTo;
  }

  /** Seals every generation, and lets go of those that have expired or have their own copy. */
  private async catchUp(): Promise<void> {
    if (this.isCommitStranded) await this.upkeep.flush();
    await this.sealUpTo(Infinity);
    const { store, history } = this.state;
    const held = new Set(store.segments.flatMap(({ sealed }) => sealed ?? []));
    // Oldest first, so that what the shard itself has of an id is always its last versions, with no gap.
    for (const until of [...held].sort((a, b) => a - b)) {
      if (until > store.commit.sealedUntil) break;
      if (until > history.archive.horizon && !(await history.archive.isKept(until))) break;
      await this.changing.run(() => {
        this.upkeep.checkRunning();
        return store.release(until);
      });
    }
  }

  /** What has expired is sealed as one, since a rebuild has no use for its generations apart. */
  sealUpTo(time: Micros): Promise<void> {
    return this.changing.run(async () => {
      const { store, history } = this.state;
      for (const until of [history.archive.horizon, ...history.archive.seals]) {
        if (until <= store.commit.sealedUntil || until > time) continue;
        this.upkeep.checkRunning();
        await this.reach(until);
        await this.upkeep.flushAlone();
        await this.upkeep.merges.seal(until);
      }
    });
  }
}
