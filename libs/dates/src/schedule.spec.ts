import { parseSchedule } from './schedule';

/** A Saturday. */
const NOW = Date.UTC(2031, 3, 5, 6);

function nextTwo(text, origin = NOW) {
  const schedule = parseSchedule(text, 'schedule');
  const first = schedule.next(NOW, origin);
  return [first, schedule.next(first, origin)].map((time) => new Date(time).toISOString().slice(5, 19));
}

describe('a schedule', () => {
  it.each([
    ['0 30 1 * * ?', '04-06T01:30:00', '04-07T01:30:00'],
    ['5/20 * * * * ?', '04-05T06:00:05', '04-05T06:00:25'],
    ['0 0 6 * * ? *', '04-06T06:00:00', '04-07T06:00:00'],
    ['0 0 0 ? * 1', '04-06T00:00:00', '04-13T00:00:00'],
    ['0 0 0 ? * L', '04-12T00:00:00', '04-19T00:00:00'],
    ['0 0 0 ? * mon-fri', '04-07T00:00:00', '04-08T00:00:00'],
    ['0 0 0 ? * 6L', '04-25T00:00:00', '05-30T00:00:00'],
    ['0 0 0 ? * 2#1', '04-07T00:00:00', '05-05T00:00:00'],
    ['0 0 0 LW * ?', '04-30T00:00:00', '05-30T00:00:00'],
    ['0 0 22-2/3 * * ?', '04-05T22:00:00', '04-06T01:00:00'],
  ])('%s fires at %s and %s', (text, first, second) => {
    expect(nextTwo(text)).toEqual([first, second]);
  });

  it('counts an interval from its origin', () => {
    expect(nextTwo('1h')).toEqual(['04-05T07:00:00', '04-05T08:00:00']);
    expect(nextTwo('1h', NOW - 150 * 60_000)).toEqual(['04-05T06:30:00', '04-05T07:30:00']);
  });

  it.each(['0 0 0 30 2 ?', '0 0 0 1 1 ? 2030'])('%s has no next time', (text) => {
    expect(parseSchedule(text, 'schedule').next(NOW, NOW)).toBeUndefined();
  });

  it.each([
    ['30 1 * * *', /seconds, minutes/],
    ['0 30 1 * * *', /must be \?/],
    ['0 30 1 ? * ?', /must be \?/],
    ['? 30 1 * * 1', /must be \?/],
    ['0 0 0 ? * 0', /invalid schedule/],
    ['0 61 0 * * ?', /invalid schedule/],
    ['0 0/0 0 * * ?', /invalid schedule/],
    ['0 0 0 L-2 * ?', /does not support an offset/],
    ['nightly', /an interval such as/],
    ['0s', /above 0/],
  ])('%s is refused', (text, reason) => {
    expect(() => parseSchedule(text, 'schedule')).toThrow(reason);
  });
});
