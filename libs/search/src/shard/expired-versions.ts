import { historyExpired, type Micros } from '#events';
import type { Query } from '#query';
import { versionsBetween, versionsWith } from './version-bounds';

const AT_EPOCH = versionsWith({ min: 0, max: 0 }, { min: 0, max: 0 });

/** The versions that were deleted with their generations, and whether one search would have looked at them. */
export class ExpiredVersions {
  private areMissed = false;

  /** They had all been superseded by `horizon`, which is 0 if there are none. */
  constructor(readonly horizon: Micros = 0) {}

  /** The horizon, if the search has had to do without some of them. */
  get cutAt(): Micros | undefined {
    return this.areMissed ? this.horizon : undefined;
  }

  /**
   * Takes a query that is run over every version. One that requires a time before the horizon is refused. One that
   * names no such time is answered from what is left, since it could otherwise never be asked again.
   */
  admit(query: Query): void {
    const { horizon } = this;
    if (horizon === 0) return;
    if (query.rulesOut?.(versionsBetween(0, horizon))) return;
    const later = versionsWith({ min: horizon, max: Infinity }, { min: horizon + 1, max: Infinity });
    const startsBefore = query.rulesOut?.(AT_EPOCH);
    const endsBefore = query.rulesOut?.(later);
    if (startsBefore || endsBefore) throw historyExpired(horizon);
    this.admitAll();
  }

  /** For a search that reads every version, whatever its query. */
  admitAll(): void {
    this.areMissed = this.horizon > 0;
  }
}
