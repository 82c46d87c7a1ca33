import {
  DateFormat,
  type Instant,
  instantFromUnits,
  instantToUnits,
  NANOS_PER_MILLI,
  parseDateMath,
  TimeZone,
} from '#dates';
import { illegalArgument } from '#errors';
import type { Micros } from '#events';
import type { JsonValue, Long } from '#json';
import { DEFAULT_DATE_FORMAT } from '../definition/parameters';
import type { FormatOptions, RangeBounds, SearchOptions, Sought, ValueFormat } from '../field-type';
import { addToLong } from '../values/numbers';
import { RAW_FORMAT, readText } from '../values/value-formats';
import { type FieldSetup, MappedField, numberRange, type Scalar } from './mapped-field';

const MAX_NANOS = 2n ** 63n - 1n;

export class DateField extends MappedField {
  protected readonly plainFormat: ValueFormat;
  private readonly reader: DateFormat;
  private readonly printer: DateFormat;

  constructor(
    setup: FieldSetup,
    override readonly unitsPerMillisecond: number,
  ) {
    super(setup, 'date', 'number');
    const { format = DEFAULT_DATE_FORMAT, print_format = format, locale } = setup.definition;
    this.reader = DateFormat.of(format, locale);
    this.printer = DateFormat.of(print_format, locale);
    this.plainFormat = this.format();
  }

  store(value: Scalar): Long {
    const stored = instantToUnits(this.reader.parse(String(value)), this.unitsPerMillisecond);
    if (this.unitsPerMillisecond === NANOS_PER_MILLI && (stored < 0 || stored > MAX_NANOS)) {
      throw illegalArgument(
        `a date_nanos field holds the years 1970 to 2262, and [${String(value)}] is outside them`,
      );
    }
    return stored;
  }

  term(value: JsonValue, options: SearchOptions): Sought {
    return this.range({ from: readText(value), to: value, includeFrom: true, includeTo: true }, options);
  }

  range({ from, to, includeFrom, includeTo }: RangeBounds, options: SearchOptions): Sought {
    const bound = (value: JsonValue, roundUp: boolean, step: number): Long => {
      const instant = this.instantOf(value, options, options.now, roundUp);
      return addToLong(instantToUnits(instant, this.unitsPerMillisecond), step);
    };
    return numberRange(
      from == null ? -Infinity : bound(from, !includeFrom, includeFrom ? 0 : 1),
      to == null ? Infinity : bound(to, includeTo, includeTo ? 0 : -1),
    );
  }

  override format(options: FormatOptions = {}): ValueFormat {
    const printer = this.namedFormat(options) ?? this.printer;
    const zone = TimeZone.of(options.timeZone);
    const units = options.inMilliseconds ? 1 : this.unitsPerMillisecond;
    return {
      isRaw: false,
      show: (stored) => printer.print(instantFromUnits(stored as Long, units), zone),
      read: (value, { now, roundUp = false }) =>
        instantToUnits(this.instantOf(value, options, now, roundUp), units),
    };
  }

  override sortFormat(): ValueFormat {
    return {
      ...RAW_FORMAT,
      read: (value, options) => {
        const isNumber = typeof value !== 'string' || /^-?\d{9,}$/.test(value);
        return (isNumber ? RAW_FORMAT : this.plainFormat).read(value, options);
      },
    };
  }

  override fetchFormat(format?: string): ValueFormat {
    return this.format({ format });
  }

  private namedFormat({ format }: FormatOptions): DateFormat | undefined {
    return format === undefined ? undefined : DateFormat.of(format, this.definition.locale);
  }

  private instantOf(value: JsonValue, options: FormatOptions, now: Micros, roundUp: boolean): Instant {
    const format = this.namedFormat(options) ?? this.reader;
    return parseDateMath(readText(value), { format, zone: TimeZone.of(options.timeZone), now, roundUp });
  }
}
