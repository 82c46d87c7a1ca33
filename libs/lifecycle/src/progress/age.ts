import { illegalArgument } from '#errors';
import type { Micros } from '#events';
import type { IndexMetadata } from '#metadata';
import { parseDuration } from '#notation';
import { INDEX_SETTINGS } from '#settings';

const PARSE_ORIGINATION_DATE = 'index.lifecycle.parse_origination_date';

/** The moment that lies a duration such as `7d` after another. */
export function after(time: Micros, duration: string): Micros {
  return time + Math.ceil(parseDuration(duration, 'age') * 1000);
}

export function rolloverTimeOf({ rollovers }: IndexMetadata): Micros | undefined {
  return rollovers.size > 0 ? Math.max(...[...rollovers.values()].map(({ time }) => time)) : undefined;
}

/** What `min_age` counts from: a stated origination date, or else the rollover, or else the creation. */
export function originOf(index: IndexMetadata): Micros {
  return originationDateOf(index) ?? index.lifecycle?.origin ?? rolloverTimeOf(index) ?? index.createdAt;
}

/** Throws if it is to be read from a name that has none. */
export function originationDateOf({ name, definition: { settings } }: IndexMetadata): Micros | undefined {
  const stated = INDEX_SETTINGS.number(settings, 'index.lifecycle.origination_date');
  if (stated >= 0) return stated * 1000;
  if (!INDEX_SETTINGS.flag(settings, PARSE_ORIGINATION_DATE)) return undefined;
  const date = /-(\d{4}\.\d\d\.\d\d)(?:-\d+)?$/.exec(name)?.[1];
  const millis = Date.parse(`${date?.replaceAll('.', '-')}T00:00:00Z`);
  if (!Number.isNaN(millis)) return millis * 1000;
  throw illegalArgument(
    `[${name}] has [${PARSE_ORIGINATION_DATE}], but does not end in a date such as -2031.04.05; set [index.lifecycle.origination_date] instead`,
  );
}
