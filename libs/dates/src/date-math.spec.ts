import fc from 'fast-check';
import { isAnnalError } from '#errors';
import { parseDateMath, parseMoment, resolveDateMathName, TimeZone } from './index';

const now = Date.parse('2024-03-31T10:20:30.400Z') * 1000 + 567;

describe('date math', () => {
  it.each([
    ['now-1M', 'Z', false, '2024-02-29T10:20:30.400Z'],
    ['now/w', 'Z', false, '2024-03-25T00:00:00.000Z'],
    ['now+y/M', 'Z', true, '2025-03-31T23:59:59.999Z'],
    ['now/d', 'Europe/Berlin', false, '2024-03-30T23:00:00.000Z'],
    ['now/d', 'Europe/Berlin', true, '2024-03-31T21:59:59.999Z'],
    ['now-1d', 'Europe/Berlin', false, '2024-03-30T11:20:30.400Z'],
    ['now-24h', 'Europe/Berlin', false, '2024-03-30T10:20:30.400Z'],
    ['2024-01-31||+1M', '+02:00', true, '2024-02-28T22:00:00.000Z'],
  ])('%s in %s, rounding up: %s', (text, zone, roundUp, expected) => {
    const { millis } = parseDateMath(text, { now, zone: TimeZone.of(zone), roundUp });
    expect(new Date(millis).toISOString()).toBe(expected);
  });

  it('keeps the microseconds of a moment, and rounds down', () => {
    expect(parseMoment('now', now)).toBe(now);
    expect(parseMoment('2024-03-31T10:20:30.400567999Z', 0)).toBe(now);
    expect(parseMoment('1700000000000', 0)).toBe(1_700_000_000_000_000);
  });

  it('gives a time or a parse_exception for any text', () => {
    const pieces = fc.constantFrom(
      'now',
      '2024-01-01',
      '||',
      '+',
      '-',
      '/',
      '9999999999',
      '1',
      'y',
      'M',
      'd',
      'x',
      '+9999999999y',
    );
    const zone = TimeZone.of('America/Havana');
    fc.assert(
      fc.property(fc.array(pieces, { maxLength: 6 }), (parts) => {
        try {
          return Number.isFinite(parseDateMath(parts.join(''), { now, zone }).millis);
        } catch (error) {
          return isAnnalError(error, 'parse_exception');
        }
      }),
      { seed: 7, numRuns: 2000 },
    );
  });

  it('fills the placeholders of a name', () => {
    expect(resolveDateMathName('<a-{now/d}>', now)).toBe('a-2024.03.31');
    expect(resolveDateMathName('<\\{a\\}-{now/d{yyyy.MM|+14:00}}>', now)).toBe('{a}-2024.04');
    expect(() => resolveDateMathName('<a-{now>', now)).toThrow('not a placeholder');
  });
});
