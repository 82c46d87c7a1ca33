import type { Micros } from '#events';
import type { NumberBounds } from '#query';
import { BuiltIn } from '#segments';

export interface Range {
  min: number;
  max: number;
}

const ANY: Range = { min: -Infinity, max: Infinity };

/** Versions of which only their times are known. */
export function versionsWith(recorded: Range, superseded: Range): NumberBounds {
  return {
    range(field) {
      if (field === BuiltIn.recordedAt) return recorded;
      return field === BuiltIn.supersededAt ? superseded : ANY;
    },
  };
}

/** Versions that were recorded from one time on, and had all been superseded by another. */
export function versionsBetween(first: Micros, until: Micros): NumberBounds {
  return versionsWith({ min: first, max: until - 1 }, { min: first, max: until });
}
