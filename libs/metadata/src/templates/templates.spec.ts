import { create, given, stream, streamTemplate, template } from '../testing/history';
import { overlap } from './matching';

const component = (name, content) => ({
  type: 'put_component_template',
  name,
  template: { template: content },
});
const legacy = (name, order, content) => ({
  type: 'put_legacy_template',
  name,
  template: { index_patterns: ['van-*'], order, template: content },
});
const fields = (properties) => ({ mappings: { properties } });

describe('a new index', () => {
  it('takes components in order, then the template, then the request', () => {
    const history = given(
      component('one', {
        ...fields({ plate: { type: 'keyword', ignore_above: 9 }, 'load.kg': { type: 'long' } }),
        settings: { 'index.priority': '1', 'index.max_ngram_diff': '4' },
      }),
      component('two', { ...fields({ plate: { type: 'text' } }), settings: { 'index.priority': '2' } }),
      template('vans', 'van-*', {
        composed_of: ['one', 'two'],
        template: {
          ...fields({ load: { properties: { kg: { type: 'float' } } } }),
          aliases: [{ name: '{index}-now' }],
        },
      }),
      create('van-1', { ...fields({ seats: { type: 'byte' } }), settings: { 'index.max_ngram_diff': null } }),
    );
    const { mappings, settings } = history.index('van-1').definition;
    expect(mappings.properties).toEqual({
      plate: { type: 'text' },
      load: { properties: { kg: { type: 'float' } } },
      seats: { type: 'byte' },
    });
    expect(settings['index.priority']).toBe('2');
    expect(settings['index.max_ngram_diff']).toBeUndefined();
    expect(history.aliasesOf('van-1')).toEqual([{ name: 'van-1-now' }]);
  });

  it('blends legacy templates by order, until a composable one fits', () => {
    const history = given(
      legacy('late', 2, fields({ plate: { type: 'keyword', ignore_above: 5 } })),
      legacy('early', 1, fields({ plate: { type: 'keyword', ignore_above: 9, null_value: 'none' } })),
      create('van-1'),
      template('low', 'van-*', { template: { settings: { 'index.priority': '1' } } }),
      template('high', 'v*', { priority: 1, template: { settings: { 'index.priority': '2' } } }),
      create('van-2'),
    );
    expect(history.index('van-1').definition.mappings.properties.plate).toEqual({
      type: 'keyword',
      ignore_above: 5,
      null_value: 'none',
    });
    expect(history.index('van-2').definition).toMatchObject({ settings: { 'index.priority': '2' } });
    expect(history.index('van-2').definition.mappings).toEqual({});
  });

  it('is out of reach of a template for every name if it is hidden', () => {
    const history = given(template('all', '*', { template: { aliases: [{ name: 'everything' }] } }));
    expect(history.when(create('a', { settings: { 'index.hidden': 'true' } })).aliases).toEqual([]);
  });
});

describe('templates', () => {
  it.each([
    ['van-*', '*-north', true],
    ['van-*', 'vans', false],
    ['a*b*c', 'ax*yc', true],
    ['*-north', '*-south', false],
    ['van-1', 'v*1', true],
  ])('%s and %s overlap: %s', (a, b, expected) => {
    expect(overlap({ index_patterns: [a] }, { index_patterns: [b] })).toBe(expected);
  });

  it.each([
    [template('rival', '*-north'), /same priority/],
    [template('b', 'bus-*', { composed_of: ['gone'] }), /^invalid_index_template.*gone/],
    [
      template('b', 'bus-*', {
        template: { settings: { 'index.number_of_shards': '2', 'index.number_of_routing_shards': '3' } },
      }),
      /multiple/,
    ],
    [template('Bad', 'bus-*'), /^invalid_index_template/],
    [template('b', 'bus-*', { template: fields({ a: { type: 'nothing' } }) }), /^illegal_argument.*nothing/],
    [template('b', 'bus-*', { template: { lifecycle: { data_retention: '1d' } } }), /lifecycle/],
    [template('usurper', 'van-*', { priority: 5 }), /without a data stream template/],
    [component('part', fields({ '@timestamp': { type: 'keyword' } })), /timestamp/],
    [{ type: 'delete_component_templates', patterns: ['p*'] }, /in use/],
    [{ type: 'delete_index_templates', patterns: ['vans'] }, /without a data stream template/],
    [{ type: 'delete_legacy_templates', patterns: ['gone'] }, /^index_template_missing/],
  ])('refuse %j', (command, refusal) => {
    const history = given(
      component('part', {}),
      streamTemplate('vans', 'van-*', { composed_of: ['part'] }),
      stream('van-1'),
    );
    expect(history.refusalOf(command)).toMatch(refusal);
  });
});
