import fc from 'fast-check';
import { indentJson, parseJson, parseSource, RawJson, readSource, sourceEquals, stringifyJson } from '.';

test('numbers and key order come back as they were sent', () => {
  const text = '{"b":9007199254740993,"2":1.10,"1":2.00000000000000000001,"__proto__":[1e3,-0,1.0,7]}';
  expect(stringifyJson(parseSource(text))).toBe(text);
});

test('whitespace is dropped between tokens and kept inside strings', () => {
  expect(readSource(' {\r\n\t"a b" : [ 1.0 , "\\u00e9 " ] } ').compact).toBe('{"a b":[1.0,"\\u00e9 "]}');
});

test('plain data holds large integers exactly and has no special keys', () => {
  const value = parseJson('{"big":9223372036854775807,"one":1.0,"__proto__":{"x":1}}');
  expect(Object.entries(value)).toEqual([
    ['big', 9223372036854775807n],
    ['one', 1],
    ['__proto__', { x: 1 }],
  ]);
});

test.each(['', '{', '{"a":1,}', '{"a":1,"a":2}', '[01]', '"\n"', '"\\x"', '{} x', 'nul', '['.repeat(501)])(
  'refuses %j and says where',
  (text) => {
    expect(() => parseSource(text)).toThrow(/at line \d+, column \d+/);
  },
);

test('equality ignores key order and respects the spelling of numbers', () => {
  expect(sourceEquals(parseSource('{"a":1.0,"b":[2]}'), parseSource('{"b":[2],"a":1.0}'))).toBe(true);
  expect(sourceEquals(parseSource('{"a":1.0}'), parseSource('{"a":1}'))).toBe(false);
});

test('raw JSON is copied, and undefined members are left out', () => {
  expect(stringifyJson({ a: new RawJson('{"n":1.10}'), b: undefined, c: 2n })).toBe('{"a":{"n":1.10},"c":2}');
});

test('any JSON survives indenting, parsing and writing', () => {
  fc.assert(
    fc.property(fc.json({ stringUnit: 'binary' }), (text) => {
      const { value, compact } = readSource(indentJson(text));
      expect([compact, stringifyJson(value)]).toEqual([text, text]);
    }),
    { seed: 1 },
  );
});
