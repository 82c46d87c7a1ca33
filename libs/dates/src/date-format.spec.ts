import fc from 'fast-check';
import { DateFormat, instantFromUnits, instantToUnits, TimeZone } from './index';

const RUNS = { seed: 20_250_301, numRuns: 300 };
const times = fc.integer({ min: Date.parse('0001-01-02'), max: Date.parse('9999-12-30') });
const read = (pattern, text, options?) =>
  new Date(DateFormat.of(pattern).parse(text, options).millis).toISOString();

describe('DateFormat', () => {
  it.each([
    ['strict_date_optional_time', '2024', '2024-01-01T00:00:00.000Z'],
    ['strict_date_optional_time', '2024-02-29T23:15+0130', '2024-02-29T21:45:00.000Z'],
    ['strict_date_optional_time', '2024-07-01T12:00:00,5Europe/Paris', '2024-07-01T10:00:00.500Z'],
    ['date_optional_time', '2024-2-9T3:4', '2024-02-09T03:04:00.000Z'],
    ['date_optional_time||epoch_millis', '123456', '1970-01-01T00:02:03.456Z'],
    ['epoch_second', '-1.5', '1969-12-31T23:59:58.500Z'],
    ['basic_ordinal_date', '2024060', '2024-02-29T00:00:00.000Z'],
    ['week_date', '2020-W53-7', '2021-01-03T00:00:00.000Z'],
    ['yyyyMMddHHmmssSSS', '20240229101112013', '2024-02-29T10:11:12.013Z'],
    ['dd/MMM/yyyy:HH:mm:ss Z', '09/Jul/2024:14:00:00 -0700', '2024-07-09T21:00:00.000Z'],
    ["EEEE d MMMM yy 'at' h a", 'Tuesday 9 July 24 at 12 AM', '2024-07-09T00:00:00.000Z'],
    ['yyyy-MM-dd[ HH:mm[:ss]]', '2024-07-09 08:30', '2024-07-09T08:30:00.000Z'],
    ['yyyy-MM-dd HH z', '2024-07-09 08 PDT', '2024-07-09T15:00:00.000Z'],
  ])('reads %s: %s', (pattern, text, expected) => {
    expect(read(pattern, text)).toBe(expected);
  });

  it.each([
    '',
    '2023-02-29',
    '2024-2-9',
    '2024-01-01T24:00:00',
    '2024-01-01T10:00:00.',
    '2024-01-01 10:00',
    '2024-01-01T10:00:00.0123456789',
  ])('refuses [%s] by default', (text) => {
    expect(() => DateFormat.DEFAULT.parse(text)).toThrow('failed to parse date field');
  });

  it.each(['yyyy-bb', "yyyy'", 'yyyy]', 'yyyy||', 'ddd'])('refuses the pattern %s', (pattern) => {
    expect(() => DateFormat.of(pattern)).toThrow(
      expect.objectContaining({ type: 'illegal_argument_exception' }),
    );
  });

  it('fills only the time of day when it rounds up', () => {
    expect(read('strict_date_optional_time', '2024-03', { roundUp: true })).toBe('2024-03-01T23:59:59.999Z');
  });

  it('uses the words of a locale', () => {
    const format = DateFormat.of('EEEE, d. MMMM yyyy', 'de');
    expect(format.print(format.parse('Freitag, 1. März 2024'))).toBe('Freitag, 1. März 2024');
  });

  it('keeps nanoseconds', () => {
    const nanos = instantToUnits(DateFormat.DEFAULT.parse('2024-01-01T00:00:00.123456789Z'), 1e6);
    expect(nanos).toBe(1_704_067_200_123_456_789n);
    expect(DateFormat.of('epoch_millis').print(instantFromUnits(nanos, 1e6))).toBe('1704067200123.456789');
  });

  it('agrees with Date on ISO text, on the fast path and off it', () => {
    fc.assert(
      fc.property(times, (millis) => {
        const text = new Date(millis).toISOString();
        expect(DateFormat.DEFAULT.print({ millis, nanos: 0 })).toBe(text);
        expect(DateFormat.DEFAULT.parse(text).millis).toBe(millis);
        expect(DateFormat.DEFAULT.parse(text, { zone: TimeZone.UTC }).millis).toBe(millis);
      }),
      RUNS,
    );
  });

  it('reads what it prints, in any zone', () => {
    const patterns = fc.constantFrom(
      'date_time',
      'basic_date_time',
      'week_date_time',
      'ordinal_date_time',
      'epoch_second',
      'G yyyy MMM d hh:mm:ss.SSS a XXXXX',
    );
    const zones = fc.constantFrom('Z', '-03:30', 'Asia/Kathmandu', 'Europe/Dublin');
    fc.assert(
      fc.property(times, patterns, zones, (millis, pattern, zone) => {
        const format = DateFormat.of(pattern);
        expect(format.parse(format.print({ millis, nanos: 0 }, TimeZone.of(zone))).millis).toBe(millis);
      }),
      RUNS,
    );
  });
});
