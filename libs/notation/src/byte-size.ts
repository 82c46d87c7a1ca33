import { illegalArgument } from '#errors';

const PREFIXES = ['', 'k', 'm', 'g', 't', 'p'];

/** Reads `512mb` or `1.5g` as bytes. `0` and `-1` need no unit. `name` is what the error calls the value. */
export function parseByteSize(value: unknown, name: string): number {
  const text = String(value).trim().toLowerCase();
  if (text === '0' || text === '-1') return Number(text);
  const match = /^(\d+(?:\.\d+)?)\s*(?:([kmgtp])b?|b)$/.exec(text);
  if (!match)
    throw illegalArgument(`[${name}] must be a size with a unit, such as 512mb or 5gb, not [${text}]`);
  return Math.floor(Number(match[1]) * 1024 ** PREFIXES.indexOf(match[2] ?? ''));
}

/** Writes bytes in the largest unit that fits, cut to one decimal: `1.5kb`. */
export function formatByteSize(bytes: number): string {
  let power = 0;
  while (power < PREFIXES.length - 1 && bytes >= 1024 ** (power + 1)) power++;
  return `${Math.floor((bytes / 1024 ** power) * 10) / 10}${PREFIXES[power]}b`;
}
