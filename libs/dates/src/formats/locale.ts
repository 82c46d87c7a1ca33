import { illegalArgument } from '#errors';
import { DAY, ISO_WEEKS, type WeekRules } from '../calendar';

export type NameWidth = 'short' | 'long' | 'narrow';
export type NamedPart = 'month' | 'weekday' | 'dayPeriod' | 'era';

/** Times whose names are wanted, in the order of the part's values. 1 January 2001 was a Monday. */
const SAMPLES: Record<NamedPart, number[]> = {
  month: Array.from({ length: 12 }, (_, month) => Date.UTC(2001, month, 15)),
  weekday: Array.from({ length: 7 }, (_, day) => Date.UTC(2001, 0, 1) + day * DAY),
  dayPeriod: [Date.UTC(2001, 0, 1, 9), Date.UTC(2001, 0, 1, 21)],
  era: [Date.UTC(-100, 0), Date.UTC(2001, 0)],
};

/** The words and week rules of a language. The root locale is English, whatever the machine's is. */
export class DateLocale {
  static readonly ROOT = new DateLocale('en-US');

  private constructor(private readonly tag: string) {}

  /** Takes `de`, `fr_CA` or `pt-BR`. Throws `illegal_argument_exception`. */
  static of(name: string): DateLocale {
    if (name === '' || name.toUpperCase() === 'ROOT') return DateLocale.ROOT;
    const tag = name.replaceAll('_', '-');
    if (!isKnown(tag)) throw illegalArgument(`unknown locale [${name}]; use one such as de or fr_CA`);
    return new DateLocale(tag);
  }

  get weeks(): WeekRules {
    if (this === DateLocale.ROOT) return ISO_WEEKS;
    const { weekInfo } = new Intl.Locale(this.tag) as { weekInfo?: Partial<WeekRules> };
    return { ...ISO_WEEKS, ...weekInfo };
  }

  /** Some languages inflect a month inside a date, and not when it stands alone. */
  names(part: NamedPart, width: NameWidth, standsAlone = false): string[] {
    const wanted = part === 'dayPeriod' ? { hour: 'numeric' as const, hour12: true } : { [part]: width };
    const day = standsAlone ? undefined : 'numeric';
    const format = new Intl.DateTimeFormat(this.tag, {
      ...wanted,
      day,
      timeZone: 'UTC',
      calendar: 'gregory',
    });
    return SAMPLES[part].map(
      (time) => format.formatToParts(time).find(({ type }) => type === part)?.value ?? '',
    );
  }

  zoneName(id: string, millis: number, width: 'short' | 'long'): string {
    const format = new Intl.DateTimeFormat(this.tag, { timeZone: id, timeZoneName: width });
    return format.formatToParts(millis).find(({ type }) => type === 'timeZoneName')?.value ?? id;
  }
}

function isKnown(tag: string): boolean {
  try {
    return Intl.DateTimeFormat.supportedLocalesOf(tag).length > 0;
  } catch {
    return false;
  }
}
