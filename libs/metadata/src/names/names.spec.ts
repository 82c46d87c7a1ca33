import {
  addAlias,
  aliasActions,
  aliased,
  create,
  DAY,
  given,
  on,
  refusalOf,
  rollOver,
  START,
  stream,
  streamTemplate,
} from '../testing/history';
import { resolveIndices } from './expression';
import { resolveForGet, resolveForRead } from './read-targets';
import { admitWrite, resolveForWrite } from './write-target';

const now = START;
const north = { term: { depot: 'north' } };
const south = { term: { depot: 'south' } };
const hidden = { settings: { 'index.hidden': 'true' } };
const { metadata } = given(
  aliased('van-1', 'vans', { name: 'north', filter: north, index_routing: 'n', search_routing: 'n,m' }),
  aliased('van-2', 'vans'),
  aliasActions(addAlias('van-1', 'south', { filter: south, search_routing: 's' })),
  create('van-shut'),
  on('close_indices', 'van-shut'),
  create('van-unseen', hidden),
  create('.van', hidden),
  create('day-2031.04.04'),
  streamTemplate('t', 'ticks', { template: { aliases: [{ name: 'clocks', filter: north }] } }),
  stream('ticks'),
  rollOver('ticks'),
);
const TICKS = ['.ds-ticks-000001', '.ds-ticks-000002'];

describe('an expression', () => {
  const names = (expression, options) =>
    resolveIndices(metadata, expression, { now, ...options })
      .map(({ name }) => name)
      .sort();

  it.each([
    [undefined, {}, [...TICKS, 'day-2031.04.04', 'van-1', 'van-2']],
    ['van*', {}, ['van-1', 'van-2']],
    ['van*,-van-2', {}, ['van-1']],
    ['*,-van*,-ticks', {}, ['day-2031.04.04']],
    ['van*,-van-*,van-2', {}, ['van-2']],
    ['van-*', { expandWildcards: ['open', 'hidden'] }, ['van-1', 'van-2', 'van-unseen']],
    ['van-*', { expandWildcards: ['closed'], allowClosed: true }, ['van-shut']],
    ['van-*', { expandWildcards: [] }, []],
    ['.v*', {}, ['.van']],
    ['van-unseen,clocks', {}, [...TICKS, 'van-unseen']],
    ['gone,van-shut,van-1', { ignoreUnavailable: true }, ['van-1']],
    ['<day-{now/d-1d}>', {}, ['day-2031.04.04']],
  ])('%s with %j picks %j', (expression, options, expected) => {
    expect(names(expression, options)).toEqual(expected);
  });

  it.each([
    ['van-1,gone', {}, /^index_not_found/],
    ['van-1,-van-1', {}, /^index_not_found/],
    ['van-1,gone*', { allowNoIndices: false }, /^index_not_found/],
    [',', { ignoreUnavailable: true }, /^index_not_found/],
    ['van-shut', {}, /^index_closed/],
    ['_van', {}, /^invalid_index_name/],
    ['vans', { ignoreAliases: true }, /is an alias/],
    ['van-1::history', {}, /^illegal_argument/],
  ])('%s with %j is refused', (expression, options, refusal) => {
    expect(refusalOf(() => names(expression, options))).toMatch(refusal);
  });
});

describe('a read', () => {
  const read = (expression, routing) =>
    resolveForRead(metadata, expression, { now, routing }).map(({ index, ...rest }) => ({
      name: index.name,
      ...rest,
    }));

  it('takes any of the filters and routings of its aliases, unless it reaches the index without', () => {
    expect(read('north,south')).toEqual([
      {
        name: 'van-1',
        history: false,
        filter: { bool: { should: [north, south] } },
        routing: ['n', 'm', 's'],
      },
    ]);
    expect(read('north', 'm,x')[0].routing).toEqual(['m']);
    expect(read('north,van-1')).toEqual([{ name: 'van-1', history: false }]);
  });

  it('applies selectors to aliases, patterns and data streams, each with its own filter', () => {
    expect(read('clocks::history')).toEqual(TICKS.map((name) => ({ name, history: true, filter: north })));
    expect(read('van-*::now-1d').map(({ asOf }) => asOf)).toEqual([now - DAY, now - DAY]);
    expect(read('van-2::2031-04-05T06:00:00.000001Z,van-2')).toMatchObject([
      { asOf: now + 1 },
      { asOf: undefined },
    ]);
    expect(refusalOf(() => read('van-1::histroy'))).toContain('::history');
  });

  it('by id needs a single index', () => {
    expect(resolveForGet(metadata, 'north::history', { now })).toMatchObject({ routing: 'n', history: true });
    expect(refusalOf(() => resolveForGet(metadata, 'vans', { now }))).toContain('more than one index');
    expect(refusalOf(() => resolveForGet(metadata, '_all::history', { now }))).toContain('a single name');
  });
});

describe('a write', () => {
  const admit = (name, intent) =>
    admitWrite(resolveForWrite(metadata, name, now), { op: 'index', ...intent });

  it('goes to the newest backing index, and takes the routing of its alias', () => {
    expect(resolveForWrite(metadata, 'ticks', now).index.name).toBe(TICKS[1]);
    expect(resolveForWrite(metadata, 'gone', now)).toBeUndefined();
    expect(admit('north')).toBe('n');
    expect(admit(TICKS[0], { conditional: true })).toBeUndefined();
  });

  it.each([
    ['van-1::history', {}, /selects the past/],
    ['vans', {}, /no write index/],
    ['clocks', { op: 'create' }, /no write index/],
    ['van-shut', {}, /^index_closed/],
    ['north', { routing: 'x' }, /routes documents by/],
    ['ticks', {}, /op_type of create/],
    ['ticks', { op: 'create', routing: 'x' }, /custom routing/],
    [TICKS[1], { op: 'create' }, /through the stream/],
  ])('to %s with %j is refused', (name, intent, refusal) => {
    expect(refusalOf(() => admit(name, intent))).toMatch(refusal);
  });
});
