import { LRUCache } from 'lru-cache';
import { type AnnalError, illegalArgument } from '#errors';
import type { Layout, ParseOptions } from './formats/layout';
import { DateLocale } from './formats/locale';
import { namedLayout } from './formats/named-layouts';
import { PatternLayout } from './formats/pattern-layout';
import type { Instant } from './instant';
import { TimeZone } from './time-zone';

/** Requests may name any pattern, so the compiled ones are not all kept. */
const MAX_CACHED_FORMATS = 500;
/** Far above any real list of patterns. It bounds the work of compiling and matching one. */
const MAX_PATTERN_CHARS = 2000;

const NO_OPTIONS: ParseOptions = {};

/** Java date patterns and OpenSearch's named formats, joined by `||`. Any of them reads, and the first prints. */
export class DateFormat {
  private static readonly known = new LRUCache<string, DateFormat>({ max: MAX_CACHED_FORMATS });
  static readonly DEFAULT = DateFormat.of('strict_date_optional_time||epoch_millis');

  private constructor(
    readonly pattern: string,
    private readonly layouts: Layout[],
  ) {}

  /** Throws `illegal_argument_exception` for a bad pattern or locale. */
  static of(pattern: string, locale = ''): DateFormat {
    const key = `${locale}\n${pattern}`;
    let format = DateFormat.known.get(key);
    if (!format) {
      format = new DateFormat(pattern, layoutsOf(pattern, DateLocale.of(locale)));
      DateFormat.known.set(key, format);
    }
    return format;
  }

  /** Throws `illegal_argument_exception`. */
  parse(text: string, options = NO_OPTIONS): Instant {
    const instant = this.tryParse(text, options);
    if (!instant) throw this.mismatch(text);
    return instant;
  }

  tryParse(text: string, options = NO_OPTIONS): Instant | undefined {
    if (text === '') return undefined;
    for (const layout of this.layouts) {
      const instant = layout.parse(text, options);
      if (instant) return instant;
    }
    return undefined;
  }

  print(instant: Instant, zone = TimeZone.UTC): string {
    return this.layouts[0].print(instant, zone);
  }

  /** The error for a text that this format cannot read. */
  mismatch(text: string): AnnalError {
    return illegalArgument(`failed to parse date field [${text}] with format [${this.pattern}]`);
  }
}

function layoutsOf(pattern: string, locale: DateLocale): Layout[] {
  if (pattern.length > MAX_PATTERN_CHARS) {
    throw illegalArgument(`a date format is longer than the limit of ${MAX_PATTERN_CHARS} characters`);
  }
  // A leading 8 once chose Java's patterns over Joda's.
  const alternatives = pattern.replace(/^8/, '').split('||');
  return alternatives.map((alternative) => {
    if (alternative.trim() === '') throw illegalArgument(`the date format [${pattern}] has an empty pattern`);
    return namedLayout(alternative) ?? PatternLayout.of(alternative, locale);
  });
}
