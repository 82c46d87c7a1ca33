import { illegalArgument } from '#errors';

const MILLISECONDS_IN = { nanos: 1e-6, micros: 1e-3, ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

/** Reads `30s` or `7d` as milliseconds. `0` and `-1` need no unit. `name` is what the error calls the value. */
export function parseDuration(value: unknown, name: string): number {
  const text = String(value).trim().toLowerCase();
  if (text === '0' || text === '-1') return Number(text);
  const match = /^(\d+)\s*(nanos|micros|ms|s|m|h|d)$/.exec(text);
  if (!match) {
    throw illegalArgument(
      `[${name}] must be a whole number with a unit of time, such as 30s or 7d, not [${text}]`,
    );
  }
  return Number(match[1]) * MILLISECONDS_IN[match[2] as keyof typeof MILLISECONDS_IN];
}

/** Milliseconds. A Node timer that is set for longer fires at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** What to give a timer for a time-out that a user chose, where -1 means none. */
export function timerDelayOf(timeoutMs: number): number {
  return timeoutMs < 0 ? LONGEST_TIMER_MS : Math.min(timeoutMs, LONGEST_TIMER_MS);
}

/** Writes milliseconds in the largest unit that fits, cut to some decimals: `1.5h`. */
export function formatDuration(milliseconds: number, decimals = 1): string {
  const fitting = Object.entries(MILLISECONDS_IN).findLast(([, length]) => milliseconds >= length);
  if (!fitting) return '0s';
  const [unit, length] = fitting;
  return `${Math.floor((milliseconds / length) * 10 ** decimals) / 10 ** decimals}${unit}`;
}
