import fc from 'fast-check';
import { isAnnalError } from '#errors';
import { Mapping, mergeMappings } from '../index';
import { mappingOf, refusal, rowsOf, sourceOf } from '../testing/mappings';

const keyword = { type: 'keyword' };
const mappedBy = (mappings, document) =>
  mergeMappings(mappings, mappingOf(mappings).parse(sourceOf(document)).dynamicMappings ?? {}, {}, 'dynamic')
    .properties;

describe('parsing mapped fields', () => {
  it('applies multi-fields, null_value, ignore_above, normalizers and copy_to', () => {
    const mapping = mappingOf({
      properties: {
        tag: {
          ...keyword,
          normalizer: 'lowercase',
          null_value: 'None',
          ignore_above: 4,
          copy_to: 'all',
          fields: { raw: keyword },
        },
        all: { type: 'text' },
      },
    });
    const document = { tag: ['Red', null, 'Purple'] };
    expect(rowsOf(mapping, document)).toEqual([
      ['tag=red', 'tag.raw=Red', 'all=Red', 'tag=none', 'tag.raw=Purple', 'all=Purple'],
    ]);
    expect(mapping.fetchValues('tag', sourceOf(document))).toEqual(['red', 'none']);
    expect(mapping.fetchValues('all', sourceOf(document))).toEqual(['Red', 'Purple']);
    expect(mapping.storedValues('tag', sourceOf(document))).toEqual([]);
  });

  it('puts nested objects before their parents, and includes a value in the root once', () => {
    const inner = {
      type: 'nested',
      include_in_parent: true,
      include_in_root: true,
      properties: { k: keyword },
    };
    const mapping = mappingOf({
      properties: { o: { type: 'nested', include_in_parent: true, properties: { i: inner } } },
    });
    const { rows } = mapping.parse(sourceOf({ o: [{ i: [{ k: 1 }, { k: 2 }] }, null, {}] }));
    expect(rows.map(({ nestedPath, values }) => [nestedPath, values.length])).toEqual([
      ['o.i', 1],
      ['o.i', 1],
      ['o', 2],
      ['o', 0],
      [undefined, 2],
    ]);
  });

  it('names the fields whose malformed values it ignored', () => {
    const mapping = mappingOf(
      { properties: { n: { type: 'byte' } } },
      { 'index.mapping.ignore_malformed': 'true' },
    );
    expect(rowsOf(mapping, { n: [300, 3] })).toEqual([['_ignored=n', 'n=3']]);
  });

  it('gives every document the value of a constant_keyword', () => {
    const mapping = mappingOf({ properties: { c: { type: 'constant_keyword', value: 'x' } } });
    expect([rowsOf(mapping, {}), rowsOf(mapping, { c: 'x' })]).toEqual([[['c=x']], [['c=x']]]);
    expect(() => rowsOf(mapping, { c: 'y' })).toThrow(refusal('mapper_parsing_exception'));
  });

  it.each([
    { k: {} },
    { n: 1 },
    { 'n.x': 1 },
    { 'k.x': 1 },
    { link: 1 },
    { _id: 1 },
    { _actor: 1 },
    { '': 1 },
    { 'a..b': 1 },
    { n: [{}, {}, {}] },
  ])('refuses %j', (document) => {
    const properties = { k: keyword, n: { type: 'nested' }, link: { type: 'alias', path: 'k' } };
    const mapping = mappingOf({ properties }, { 'index.mapping.nested_objects.limit': '2' });
    expect(() => rowsOf(mapping, document)).toThrow(refusal('mapper_parsing_exception'));
  });

  it.each([keyword, { type: 'text', analyzer: 'keyword' }])('refuses an immense term in %j', (a) => {
    expect(() => rowsOf(mappingOf({ properties: { a } }), { a: '€'.repeat(11_000) })).toThrow('immense term');
  });

  it('wants one timestamp in a data stream', () => {
    const mapping = mappingOf({
      _data_stream_timestamp: { enabled: true },
      properties: { '@timestamp': { type: 'date' } },
    });
    expect(rowsOf(mapping, { '@timestamp': 5 })).toEqual([['@timestamp=5']]);
    for (const document of [{}, { '@timestamp': [5, 6] }])
      expect(() => rowsOf(mapping, document)).toThrow('exactly one');
  });
});

describe('parsing new fields', () => {
  it('chooses types by the first values', () => {
    expect(
      mappedBy({}, '{"a":1,"b":1.0,"c.d":[null,true],"e":"2024-01-01","f":"2024","g":null,"h":{}}'),
    ).toEqual({
      a: { type: 'long' },
      b: { type: 'float' },
      c: { properties: { d: { type: 'boolean' } } },
      e: { type: 'date' },
      f: { type: 'text', fields: { keyword: { ...keyword, ignore_above: 256 } } },
      h: { type: 'object' },
    });
  });

  it('refuses to cut the fraction off a second value', () => {
    expect(() => mappedBy({}, { a: [1, 1.5] })).toThrow(
      refusal('illegal_argument_exception', '[long] and [float]'),
    );
  });

  it('takes the first template that fits', () => {
    const dynamic_templates = [
      { ids: { match_pattern: 'regex', match: '.*_id', mapping: { ...keyword, meta: { from: '{name}' } } } },
      { rest: { path_match: 'o.*', unmatch: 'x', mapping: { type: '{dynamic_type}', store: true } } },
    ];
    expect(mappedBy({ dynamic_templates }, { o: { a_id: 1, b: 1.5, x: 1 } })).toEqual({
      o: {
        properties: {
          a_id: { ...keyword, meta: { from: 'a_id' } },
          b: { type: 'float', store: true },
          x: { type: 'long' },
        },
      },
    });
  });

  it('follows the nearest dynamic mode', () => {
    const mapping = mappingOf({
      dynamic: 'strict',
      properties: { loose: { type: 'object', dynamic: false } },
    });
    expect(mapping.parse(sourceOf({ loose: { a: { b: 1 } } }))).toEqual({ rows: [{ values: [] }] });
    expect(() => rowsOf(mapping, { a: null })).toThrow(refusal('strict_dynamic_mapping_exception', '[a]'));
  });

  it('refuses any document with an error of its own, or gives the same rows once its fields are merged', () => {
    const key = fc.constantFrom('a', 'b', 'a.b', 'n', '__proto__', 'constructor', 'b.__proto__', '7');
    const { object } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(null, 1, 2.5, true, 'x', '2024-01-01'),
        fc.array(tie('value'), { maxLength: 2 }),
        tie('object'),
      ),
      object: fc.array(fc.tuple(key, tie('value')), { maxLength: 3 }).map((entries) => new Map(entries)),
    }));
    const mappings = {
      dynamic_templates: [{ n: { match: 'n', mapping: { type: 'nested', properties: { a: keyword } } } }],
    };
    const before = mappingOf(mappings);
    let accepted = 0;
    fc.assert(
      fc.property(object, (document) => {
        let update;
        try {
          update = before.parse(sourceOf(document)).dynamicMappings ?? {};
        } catch (error) {
          return isAnnalError(error);
        }
        const after = Mapping.of({ mappings: mergeMappings(mappings, update, {}, 'dynamic'), settings: {} });
        expect(after.parse(sourceOf(document)).dynamicMappings).toBeUndefined();
        expect(rowsOf(after, document)).toEqual(rowsOf(before, document));
        accepted++;
      }),
      { seed: 3, numRuns: 1500 },
    );
    expect(accepted).toBeGreaterThan(300);
  });
});
