import { Semaphore } from '#actors';
import type { Micros } from '#events';
import type { ShardState } from '../state/shard-state';
import type { Upkeep } from '../state/upkeep';

/** Brings a copy's files in line with its archive. Each step is one commit, and all can be done again. */
export class Ageing {
  private readonly sealing = new Semaphore(1);

  constructor(
    private readonly state: ShardState,
    private readonly upkeep: Upkeep,
    /** Resolves once the copy has every event up to a time. */
    private readonly reach: (time: Micros) => Promise<void>,
  ) {}

  /** Whether `catchUp` has anything to do. */
  get isBehind(): boolean {
    const { store, history } = this.state;
    const { seals, horizon } = history.archive;
    return (
      store.commit.sealedUntil < (seals.at(-1) ?? horizon) ||
      store.segments.some(({ sealed }) => sealed !== undefined)
    );
  }

  /** Seals every generation, and lets go of those that have expired or have their own copy. */
  async catchUp(): Promise<void> {
    await this.sealUpTo(Infinity);
    const { store, history } = this.state;
    const held = new Set(store.segments.flatMap(({ sealed }) => sealed ?? []));
    // Oldest first, so that what the shard itself has of an id is always its last versions, with no gap.
    for (const until of [...held].sort((a, b) => a - b)) {
      if (until > history.archive.horizon) await history.archive.confirmKept(until);
      await store.release(until);
    }
    history.close(history.archive.horizon);
  }

  /** What has expired is sealed as one, since a rebuild has no use for its generations apart. */
  sealUpTo(time: Micros): Promise<void> {
    return this.sealing.run(async () => {
      const { store, history } = this.state;
      for (const until of [history.archive.horizon, ...history.archive.seals]) {
        if (until <= store.commit.sealedUntil || until > time) continue;
        await this.reach(until);
        await this.upkeep.flushAlone();
        await this.upkeep.merges.seal(until);
      }
    });
  }
}
