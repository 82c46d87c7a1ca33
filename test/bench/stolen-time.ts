import { readFileSync } from 'node:fs';

/** Past this share of the machine's time, a trial measures the neighbours more than the engine. */
const MAX_STOLEN_SHARE = 0.05;
/** Of the counters in `/proc/stat`. Those after it repeat earlier ones. */
const STEAL_PLACE = 7;

export class Disturbed extends Error {}

function ticks(): { stolen: number; all: number } {
  try {
    const counters = readFileSync('/proc/stat', 'utf8')
      .split(/\s+/, STEAL_PLACE + 2)
      .slice(1)
      .map(Number);
    return { stolen: counters[STEAL_PLACE], all: counters.reduce((total, count) => total + count) };
  } catch {
    return { stolen: 0, all: 0 };
  }
}

/** Gives a check that throws once a virtual machine's host has taken too much of its time from now on. */
export function watchStolenTime(): () => void {
  const start = ticks();
  return () => {
    const { stolen, all } = ticks();
    const share = (stolen - start.stolen) / (all - start.all);
    if (share > MAX_STOLEN_SHARE)
      throw new Disturbed(`the host took ${Math.round(share * 100)}% of the time`);
  };
}
