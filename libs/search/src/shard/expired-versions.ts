import { historyExpired, type Micros } from '#events';
import type { NumberBounds, Query } from '#query';
import { BuiltIn } from '#segments';

type Range = { min: number; max: number };

const ANY: Range = { min: -Infinity, max: Infinity };
const EPOCH: Range = { min: 0, max: 0 };

/** Versions of which only their times are known. */
function versionsWith(recorded: Range, superseded: Range): NumberBounds {
  return {
    range(field) {
      if (field === BuiltIn.recordedAt) return recorded;
      return field === BuiltIn.supersededAt ? superseded : ANY;
    },
  };
}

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
    const rulesOut = (recorded: Range, superseded: Range): boolean =>
      query.rulesOut?.(versionsWith(recorded, superseded)) ?? false;
    if (rulesOut({ min: 0, max: horizon - 1 }, { min: 0, max: horizon })) return;
    const namesStart = rulesOut(EPOCH, EPOCH);
    const endsBefore = rulesOut({ min: horizon, max: Infinity }, { min: horizon + 1, max: Infinity });
    if (namesStart || endsBefore) throw historyExpired(horizon);
    this.admitAll();
  }

  /** For a search that reads every version, whatever its query. */
  admitAll(): void {
    this.areMissed = this.horizon > 0;
  }
}
