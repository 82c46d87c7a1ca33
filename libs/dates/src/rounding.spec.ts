import fc from 'fast-check';
import { calendarRounding, calendarUnitOf, fixedRounding, TimeZone } from './index';

function starts(rounding, from, count) {
  const all = [rounding.round(Date.parse(from))];
  while (all.length < count) all.push(rounding.next(all.at(-1)));
  return all.map((millis) => new Date(millis).toISOString().slice(0, 16));
}

describe('rounding', () => {
  it('gives the repeated hour a bucket of its own', () => {
    const hours = calendarRounding('hour', { zone: TimeZone.of('America/New_York') });
    expect(starts(hours, '2021-11-07T05:30Z', 3)).toEqual([
      '2021-11-07T05:00',
      '2021-11-07T06:00',
      '2021-11-07T07:00',
    ]);
  });

  it('starts a day with no midnight at its first moment', () => {
    const days = calendarRounding('day', { zone: TimeZone.of('America/Sao_Paulo') });
    expect(starts(days, '2018-11-04T12:00Z', 2)).toEqual(['2018-11-04T03:00', '2018-11-05T02:00']);
  });

  it('shifts buckets by an offset', () => {
    const quarters = calendarRounding('quarter', { offset: 6 * 3_600_000 });
    expect(starts(quarters, '2024-04-01T05:00Z', 2)).toEqual(['2024-01-01T06:00', '2024-04-01T06:00']);
  });

  it('puts each time in the bucket between its start and the next', () => {
    const changes = [
      '2021-03-14T07:00Z',
      '2021-11-07T05:00Z',
      '2021-04-03T15:00Z',
      '2021-10-02T15:30Z',
      '2011-12-30T10:00Z',
    ];
    const zones = fc.constantFrom(
      'Z',
      '+05:45',
      'America/New_York',
      'America/Havana',
      'Australia/Lord_Howe',
      'Pacific/Apia',
    );
    const intervals = fc.constantFrom<string | number>(
      '1m',
      '1h',
      '1d',
      '1w',
      '1M',
      '1y',
      5_400_000,
      172_800_000,
    );
    const minutes = fc.integer({ min: -2000, max: 2000 });
    fc.assert(
      fc.property(fc.constantFrom(...changes), minutes, zones, intervals, (change, minute, id, interval) => {
        const options = { zone: TimeZone.of(id) };
        const rounding =
          typeof interval === 'number'
            ? fixedRounding(interval, options)
            : calendarRounding(calendarUnitOf(interval)!, options);
        const time = Date.parse(change) + minute * 60_000;
        const start = rounding.round(time);
        const next = rounding.next(start);
        return (
          start <= time && time < next && rounding.round(start) === start && rounding.round(next) === next
        );
      }),
      { seed: 11, numRuns: 3000 },
    );
  });
});
