import { type Long, toLong } from '#json';

/** A point in time: whole milliseconds since 1970, and the nanoseconds (0 to 999,999) after that. */
export interface Instant {
  readonly millis: number;
  readonly nanos: number;
}

export const NANOS_PER_MILLI = 1_000_000;

/** Counts an instant in a unit of which `unitsPerMilli` make a millisecond. It rounds down. */
export function instantToUnits({ millis, nanos }: Instant, unitsPerMilli: number): Long {
  if (unitsPerMilli === 1) return millis;
  const rest = Math.floor((nanos * unitsPerMilli) / NANOS_PER_MILLI);
  const whole = millis * unitsPerMilli;
  if (Number.isSafeInteger(whole) && Number.isSafeInteger(whole + rest)) return whole + rest;
  return toLong(BigInt(millis) * BigInt(unitsPerMilli) + BigInt(rest));
}

export function instantFromUnits(count: Long, unitsPerMilli: number): Instant {
  const nanosPerUnit = NANOS_PER_MILLI / unitsPerMilli;
  if (typeof count === 'number') {
    const whole = Math.floor(count);
    const rest = floorMod(whole, unitsPerMilli);
    return { millis: Math.round((whole - rest) / unitsPerMilli), nanos: rest * nanosPerUnit };
  }
  const units = BigInt(unitsPerMilli);
  const rest = ((count % units) + units) % units;
  return { millis: Number((count - rest) / units), nanos: Number(rest) * nanosPerUnit };
}

export function floorMod(value: number, divisor: number): number {
  return ((value % divisor) + divisor) % divisor;
}
