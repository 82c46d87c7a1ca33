import { createMappings, mergeMappings } from './index';
import { refusal } from './testing/mappings';

const field = (definition) => ({ properties: { a: definition } });
const update = (before, after, mode?) => mergeMappings(createMappings(before, {}), after, {}, mode);

describe('createMappings', () => {
  it('spreads dotted names, sorts fields and leaves defaults out', () => {
    const given = {
      dynamic: false,
      _source: { enabled: true },
      properties: {
        z: { type: 'keyword', index: 'true', copy_to: 'b.c' },
        'b.c': { type: 'text' },
        b: { type: 'object' },
      },
    };
    expect(JSON.stringify(createMappings(given, {}))).toBe(
      '{"dynamic":"false","properties":{"b":{"properties":{"c":{"type":"text"}}},"z":{"type":"keyword","copy_to":["b.c"]}}}',
    );
  });

  it.each([
    [field({ type: 'geo_point' }), 'geo_point'],
    [field({ type: 'constructor' }), 'constructor'],
    [field({ type: 'keyword', analyzer: 'simple' }), 'analyzer'],
    [field({ type: 'text', analyzer: 'absent' }), 'absent'],
    [field({ type: 'text', fielddata_frequency_filter: {} }), 'fielddata_frequency_filter'],
    [field({ type: 'date', format: 'bb' }), 'bb'],
    [field({ type: 'byte', null_value: 300 }), 'null_value'],
    [field({ type: 'scaled_float' }), 'scaling_factor'],
    [field({ type: 'alias', path: 'a' }), 'path'],
    [{ properties: { _op: { type: 'keyword' } } }, '_op'],
    [{ derived: {} }, 'derived'],
  ])('refuses %j by name', (mappings, name) => {
    expect(() => createMappings(mappings, {})).toThrow(refusal('mapper_parsing_exception', name));
  });

  it.each(['total_fields', 'depth', 'nested_fields', 'field_name_length'])(
    'keeps to the limit on %s',
    (limit) => {
      const mappings = { properties: { one: { type: 'nested' }, two: { type: 'nested' } } };
      const setting = `index.mapping.${limit}.limit`;
      expect(() => createMappings(mappings, { [setting]: '1' })).toThrow(
        refusal('illegal_argument_exception', setting),
      );
      expect(createMappings(mappings, { [setting]: '3' })).toEqual(mappings);
    },
  );
});

describe('mergeMappings', () => {
  it('adds multi-fields, and resets an updatable parameter that is left out', () => {
    const before = field({ type: 'keyword', ignore_above: 5, fields: { x: { type: 'text' } } });
    expect(update(before, field({ type: 'keyword', fields: { y: { type: 'long' } } }))).toEqual(
      field({ type: 'keyword', fields: { x: { type: 'text' }, y: { type: 'long' } } }),
    );
  });

  it.each([
    [{ type: 'text' }, { type: 'keyword' }],
    [{ type: 'text' }, { type: 'object' }],
    [{ type: 'object' }, { type: 'nested' }],
    [{ type: 'text', analyzer: 'simple' }, { type: 'text' }],
    [{ type: 'text', norms: false }, { type: 'text' }],
  ])('refuses to change %j to %j, and keeps the first in a dynamic merge', (before, after) => {
    expect(() => update(field(before), field(after))).toThrow(refusal('illegal_argument_exception', '[a]'));
    expect(update(field(before), field(after), 'dynamic')).toEqual(field(before));
  });

  it('refuses to turn on required routing later', () => {
    expect(() => update(field({ type: 'long' }), { _routing: { required: true } })).toThrow('_routing');
  });
});
