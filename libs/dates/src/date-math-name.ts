import { AnnalError } from '#errors';
import type { Micros } from '#events';
import { DateFormat } from './date-format';
import { parseDateMath } from './date-math';
import { TimeZone } from './time-zone';

const DEFAULT_PATTERN = 'uuuu.MM.dd';

/** An escaped character, a placeholder such as `{now/d{yyyy.MM|+02:00}}`, or a brace that is neither. */
const NAME_PART = /\\([^])|\{([^{}]*)(?:\{([^{}|]+)(?:\|([^{}]*))?\})?\}|[{}]/g;

/** Turns `<logs-{now/d}>` into `logs-2025.03.01`, and leaves other names as they are. Throws `parse_exception`. */
export function resolveDateMathName(name: string, now: Micros): string {
  if (!name.startsWith('<') || !name.endsWith('>')) return name;
  return name
    .slice(1, -1)
    .replace(NAME_PART, (_, escaped?: string, math?: string, pattern?: string, zoneId?: string) => {
      if (escaped !== undefined) return escaped;
      if (math === undefined) {
        throw new AnnalError(
          'parse_exception',
          `the braces in [${name}] are not a placeholder such as {now/d{yyyy.MM}}; escape plain ones with a backslash`,
        );
      }
      const format = DateFormat.of(pattern ?? DEFAULT_PATTERN);
      const zone = TimeZone.of(zoneId);
      return format.print(parseDateMath(math, { now, format, zone }), zone);
    });
}
