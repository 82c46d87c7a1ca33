import { unwrapEnvelope } from './nest-envelope';

const SUBJECT = 'annal.index.tools';
const wrap = (data, pattern = SUBJECT) => JSON.stringify({ pattern, data });

it.each([
  [{ a: '\ud83d' }, false, '{"a":"\\ud83d"}'],
  ['{"a":"🙂","n":1.10}', false, '{"a":"🙂","n":1.10}'],
  [[{ index: {} }, '{"n":1.10}'], true, '{"index":{}}\n{"n":1.10}'],
])('takes %j out of its envelope', (data, isBulk, body) => {
  expect(unwrapEnvelope(wrap(data), SUBJECT, isBulk)).toBe(body);
});

it.each([wrap({}, 'stripes'), wrap({}).slice(0, -1)])('leaves %s as it is', (text) => {
  expect(unwrapEnvelope(text, SUBJECT, false)).toBe(text);
});

it.each([
  ['{"\ud800":1,"\ud801":2}', false],
  [[{ index: {} }, '{"a":"\ud83d"}'], true],
])('refuses the text %j, which UTF-8 could not keep', (data, isBulk) => {
  expect(() => unwrapEnvelope(wrap(data), SUBJECT, isBulk)).toThrow('half of a surrogate pair');
});
