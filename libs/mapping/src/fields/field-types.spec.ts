import { decimalFormat, formatIp, parseIp } from '../index';
import { mappingOf, refusal, sourceOf } from '../testing/mappings';

const now = Date.parse('2024-05-05T12:00:00Z') * 1000;
const mappingWith = (type, options = {}) => mappingOf({ properties: { a: { type, ...options } } });
const fieldOf = (type, options = {}) => mappingWith(type, options).field('a')!;
const stored = (type, json, options = {}) =>
  mappingWith(type, options).parse(sourceOf(`{"a":${json}}`)).rows[0].values[0]?.value;

describe('stored values', () => {
  it.each([
    ['long', '9007199254740993', 9007199254740993n],
    ['long', '"-1.9"', -1],
    ['long', '1.5e3', 1500],
    ['long', '""', undefined],
    ['unsigned_long', '18446744073709551615', 18446744073709551615n],
    ['float', '0.1', 0.10000000149011612],
    ['half_float', '0.07', 0.07000732421875],
    ['half_float', '2049', 2048],
    ['boolean', '"true"', 1],
    ['keyword', '1.10', '1.10'],
    ['keyword', '"\\ud800"', '\ufffd'],
    ['date_nanos', '"2024-01-01T00:00:00.000000001Z"', 1704067200000000001n],
  ])('%s holds %s', (type, json, expected) => {
    expect(stored(type, json)).toBe(expected);
  });

  it.each([
    ['byte', '128'],
    ['long', '9223372036854775808'],
    ['long', '1e999999999'],
    ['unsigned_long', '-1'],
    ['long', 'true'],
    ['half_float', '70000'],
    ['double', '"NaN"'],
    ['boolean', '1'],
    ['ip', '"1.2.3"'],
    ['date_nanos', '"1969-12-31"'],
  ])('%s refuses %s', (type, json) => {
    expect(() => stored(type, json)).toThrow(refusal('mapper_parsing_exception', `[${type}]`));
  });

  it('rounds to the scaling factor', () => {
    expect(stored('scaled_float', '0.294', { scaling_factor: 100 })).toBe(0.29);
  });

  it('takes a null_value of 64 bits for a number, also without coerce', () => {
    expect(stored('long', 'null', { coerce: false, null_value: -(2n ** 63n) })).toBe(-(2n ** 63n));
  });

  it.each(['"5"', '5.5'])('refuses %s without coerce', (json) => {
    expect(() => stored('integer', json, { coerce: false })).toThrow(refusal('mapper_parsing_exception'));
  });
});

describe('what queries seek', () => {
  it('moves the bounds of integers inward', () => {
    const field = fieldOf('long');
    expect(field.term(1.5, { now })).toEqual({ kind: 'nothing' });
    expect(field.range({ from: -1.5, to: 2.5, includeFrom: false, includeTo: false }, { now })).toMatchObject(
      { min: -1, max: 2 },
    );
    expect(
      field.range({ from: '9007199254740992', includeFrom: false, includeTo: true }, { now }),
    ).toMatchObject({ min: 9007199254740993n, max: Infinity });
  });

  it('takes a whole day for a date', () => {
    expect(fieldOf('date').term('now/d', { now, timeZone: '+02:00' })).toMatchObject({
      min: Date.parse('2024-05-04T22:00:00Z'),
      max: Date.parse('2024-05-05T21:59:59.999Z'),
    });
  });

  it('takes a range of terms for a block of addresses', () => {
    expect(fieldOf('ip').term('10.1.2.3/12', { now })).toMatchObject({
      from: parseIp('10.0.0.0'),
      to: parseIp('10.15.255.255'),
    });
  });

  it('counts the times of versions in microseconds', () => {
    const field = mappingOf({}).field('_recorded_at')!;
    const shown = field.format().show(now + 1);
    expect(shown).toBe('2024-05-05T12:00:00.000001Z');
    expect(field.term(shown, { now })).toMatchObject({ min: now + 1, max: now + 1 });
  });
});

describe('formats', () => {
  it.each([
    ['::FFFF:1.2.3.4', '1.2.3.4'],
    ['1:0:0:2:0:0:0:A', '1:0:0:2::a'],
    ['0:0:0:0:0:0:0:0', '::'],
    ['10:0:1:1:1:1:1:0', '10:0:1:1:1:1:1:0'],
  ])('shows the address %s as %s', (given, shown) => {
    expect(formatIp(parseIp(given))).toBe(shown);
  });

  it.each([
    ['#,##0.00', 1234567.891, '1,234,567.89'],
    ['0', 2.5, '2'],
    ['#.0', 0.15, '.1'],
    ['0.0%', 0.125, '12.5%'],
    ['$0;($0)', -3, '($3)'],
    ['0.00E0', 1234, '1.23E3'],
    [`${'0'.repeat(120)}E0`, 0, `${'0'.repeat(120)}E0`],
  ])('writes with the pattern %s', (pattern, value, text) => {
    expect(decimalFormat(pattern).show(value)).toBe(text);
  });

  it.each([
    ['0.0', '-3.0'],
    ['0.0;0.0', '-3.0'],
    ['0.0;', '-3.0'],
    ['0.0;0.0-', '3.0-'],
    ['$0;($0)', '($3)'],
  ])('keeps the sign through the pattern %s', (pattern, text) => {
    const format = decimalFormat(pattern);
    expect(format.show(-3)).toBe(text);
    expect([format.read(text, { now }), format.read(format.show(3), { now })]).toEqual([-3, 3]);
  });

  it('refuses a format on a type that has none', () => {
    expect(() => fieldOf('keyword').format({ format: '0' })).toThrow(
      refusal('illegal_argument_exception', 'formats'),
    );
  });
});
