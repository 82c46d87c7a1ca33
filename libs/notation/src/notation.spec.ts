import { formatByteSize, matchesWildcard, parseByteSize, parseDuration, parseNatsUrl } from '.';

test('durations are milliseconds and need a unit', () => {
  expect(['30s', '7d', '500micros', '-1'].map((text) => parseDuration(text, 'wait'))).toEqual([
    3e4, 6048e5, 0.5, -1,
  ]);
  expect(() => parseDuration('30', 'wait')).toThrow('[wait]');
});

test('sizes are bytes and need a unit', () => {
  expect(['1b', '1.5kb', '2G'].map((text) => parseByteSize(text, 'size'))).toEqual([1, 1536, 2 ** 31]);
  expect(() => parseByteSize('12', 'size')).toThrow('[size]');
  expect([0, 1023, 1536, 2 ** 30].map(formatByteSize)).toEqual(['0b', '1023b', '1.5kb', '1gb']);
});

test.each([
  ['*', '', true],
  ['logs-*-eu', 'logs-2026-eu', true],
  ['a*a', 'a', false],
  ['a*b*b', 'ab', false],
  ['a.c', 'abc', false],
])('%s against %j is %s', (pattern, text, expected) => {
  expect(matchesWildcard(pattern, text)).toBe(expected);
});

test('the credentials of a NATS URL are percent-decoded, and a stray percent sign is explained', () => {
  expect(parseNatsUrl('nats://ann:50%25@127.0.0.1:4222')).toMatchObject({ user: 'ann', pass: '50%' });
  expect(() => parseNatsUrl('nats://ann:50%@127.0.0.1:4222')).toThrow('%25');
});
