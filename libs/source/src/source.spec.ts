import fc from 'fast-check';
import { parseSource, stringifyJson } from '#json';
import { diffSources } from './diff';
import { filterPaths } from './filter-path';
import { filterSourceText, parseSourceFilter } from './source-filter';

describe('source filtering', () => {
  const source =
    '{"id":1.10,"ship":{"name":"Ada","crew":[{"n":1,"r":"cook"},{"r":"mate"},7],"log":{}},"a.b":2}';

  it.each([
    [true, source],
    [false, undefined],
    ['id', '{"id":1.10}'],
    [['ship.name', 'a'], '{"ship":{"name":"Ada"},"a.b":2}'],
    ['*.n', '{"ship":{"crew":[{"n":1}]}}'],
    ['ship.log', '{"ship":{"log":{}}}'],
    ['ship.log.x', '{}'],
    ['shi', '{}'],
    [{ excludes: ['ship', 'a'] }, '{"id":1.10}'],
    [{ includes: 'ship', excludes: '*.r' }, '{"ship":{"name":"Ada","crew":[{"n":1},7],"log":{}}}'],
  ])('applies %j', (filter, expected) => {
    expect(filterSourceText(source, parseSourceFilter(filter))).toBe(expected);
  });

  it.each([[3], [{ fields: [] }], [{ includes: 'a', excludes: 'a' }]])('refuses %j', (filter) => {
    expect(() => parseSourceFilter(filter)).toThrow('[_source]');
  });
});

describe('filter_path', () => {
  const response = parseSource('{"took":3,"hits":{"all":[{"_id":"a","s":{"x":1.0}},{"_id":"b"}]},"k.l":{}}');

  it.each([
    ['took', '{"took":3}'],
    ['hits.all._id,t*', '{"took":3,"hits":{"all":[{"_id":"a"},{"_id":"b"}]}}'],
    ['**.x', '{"hits":{"all":[{"s":{"x":1.0}}]}}'],
    ['*.x,**.took', '{}'],
    ['k\\.l', '{"k.l":{}}'],
    ['-hits,-k*', '{"took":3}'],
    ['hits.**,-**._id', '{"hits":{"all":[{"s":{"x":1.0}}]}}'],
  ])('applies %s', (paths, expected) => {
    expect(stringifyJson(filterPaths(response, paths.split(',')))).toBe(expected);
  });
});

describe('diffSources', () => {
  const diff = (from, to) => stringifyJson(diffSources(parseSource(from), parseSource(to)));

  function applyPatch(document, patch) {
    for (const { op, path, value } of patch) {
      const steps = path
        .split('/')
        .slice(1)
        .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
      const last = steps.pop();
      const parent = steps.reduce((node, step) => node[step], document);
      if (Array.isArray(parent))
        parent.splice(Number(last), op === 'add' ? 0 : 1, ...(op === 'remove' ? [] : [value]));
      else if (op === 'remove') delete parent[last];
      else parent[last] = value;
    }
    return document;
  }

  it('sees a change in the last digit of a long, and one insertion in an array', () => {
    expect(diff('{"n":9007199254740992,"t":[1,2,3]}', '{"t":[1,9,2,3],"n":9007199254740993}')).toBe(
      '[{"op":"replace","path":"/n","value":9007199254740993},{"op":"add","path":"/t/1","value":9}]',
    );
  });

  it('gives a patch that turns any source into any other', () => {
    const { object } = fc.letrec((tie) => ({
      value: fc.oneof({ maxDepth: 3 }, fc.constantFrom(1, 2, 'x', null), tie('array'), tie('object')),
      array: fc.array(tie('value'), { maxLength: 4 }),
      object: fc.dictionary(fc.constantFrom('a', 'b/c', '~1', ''), tie('value')),
    }));
    const texts = object.map((value) => JSON.stringify(value));
    fc.assert(
      fc.property(texts, texts, (from, to) => {
        expect(applyPatch(JSON.parse(from), JSON.parse(diff(from, to)))).toEqual(JSON.parse(to));
      }),
      { seed: 6902, numRuns: 300 },
    );
  });
});
