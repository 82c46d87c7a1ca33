import { applySettings, flattenIndexSettings, INDEX_SETTINGS, renderSettings } from './index';

describe('settings', () => {
  it('are read from any mix of forms, as text', () => {
    const json = {
      number_of_shards: 2,
      index: { 'blocks.write': true, query: { default_field: ['a', 1] } },
      priority: null,
    };
    expect(flattenIndexSettings(json)).toEqual({
      'index.number_of_shards': '2',
      'index.blocks.write': 'true',
      'index.query.default_field': ['a', '1'],
      'index.priority': null,
    });
  });

  it('are reset before others are set', () => {
    expect(applySettings({ 'a.x': '1', 'a.y': '2', b: '3' }, { 'a.y': '4', 'a.*': null })).toEqual({
      'a.y': '4',
      b: '3',
    });
  });

  it('stay dotted below a name that has a value', () => {
    expect(renderSettings({ 'a.b.c.d': '2', 'a.b': '1' })).toEqual({ a: { b: '1', 'b.c.d': '2' } });
  });

  it('may be named __proto__', () => {
    expect(JSON.stringify(renderSettings({ 'a.__proto__.b': '1' }))).toBe('{"a":{"__proto__":{"b":"1"}}}');
  });

  it('fall back on their defaults', () => {
    expect(INDEX_SETTINGS.number({}, 'index.max_result_window')).toBe(10_000);
    expect(INDEX_SETTINGS.number({ 'index.max_result_window': '5' }, 'index.max_result_window')).toBe(5);
  });

  it.each([
    ['index.hidden', 'yes'],
    ['index.number_of_replicas', '1.5'],
    ['index.number_of_replicas', ['1']],
    ['index.refresh_interval', '5'],
    ['index.log.compression', 'zip'],
    ['index.blocks.*', 'true'],
    ['index.knn', 'true'],
    ['constructor', '1'],
  ])('refuse %s = %j by name', (name, value) => {
    expect(() => INDEX_SETTINGS.validate({ [name]: value })).toThrow(`[${name}]`);
  });
});

test('a range of replicas must not run backwards', () => {
  const validate = (range) => () => INDEX_SETTINGS.validate({ 'index.auto_expand_replicas': range });
  for (const range of ['false', '1-1', '2-10', '3-all']) expect(validate(range)).not.toThrow();
  for (const range of ['5-2', 'all', 'true']) expect(validate(range)).toThrow('must be false, or a range');
});
