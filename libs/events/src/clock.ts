/** Microseconds since 1970. A double holds these exactly until the year 2255. */
export type Micros = number;

export interface Clock {
  now(): Micros;
}

let origin = performance.timeOrigin;

/** The wall clock, with the monotonic timer supplying the digits below a millisecond. */
export const systemClock: Clock = {
  now() {
    const elapsed = performance.now();
    const wall = Date.now();
    // Staying inside the wall clock's millisecond follows it when it is set.
    const micros = Math.floor((origin + elapsed) * 1000);
    const clamped = Math.min(Math.max(micros, wall * 1000), wall * 1000 + 999);
    if (Math.abs(clamped - micros) > 1000) origin = wall - elapsed;
    return clamped;
  },
};

/** ISO 8601 in UTC with six decimals, as in `_recorded_at`. */
export function formatMicros(time: Micros): string {
  const millis = Math.floor(time / 1000);
  return `${new Date(millis).toISOString().slice(0, -1)}${String(time - millis * 1000).padStart(3, '0')}Z`;
}

export function millisOf(time: Micros): number {
  return Math.floor(time / 1000);
}
