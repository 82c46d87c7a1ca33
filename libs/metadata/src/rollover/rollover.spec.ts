import { aliased, create, DAY, given, refusalOf, rollOver, template } from '../testing/history';
import { judgeRollover, parseRolloverConditions } from './conditions';

describe('rolling an alias over', () => {
  it('moves an alias that has one index, with its routing', () => {
    const alias = { name: 'scans', index_routing: 'north' };
    const history = given(aliased('scans-9', alias, 'other'), rollOver('scans'));
    expect(history.aliasesOf('scans-9')).toEqual([{ name: 'other' }]);
    expect(history.aliasesOf('scans-000010')).toEqual([alias]);
  });

  it('keeps the old write index in the alias, and records when and why', () => {
    const history = given(aliased('scans-1', { name: 'scans', is_write_index: true }));
    const event = history.when(rollOver('scans', { metConditions: { max_docs: 5 } }));
    expect(history.aliasesOf('scans-1')).toEqual([{ name: 'scans', is_write_index: false }]);
    expect(history.aliasesOf('scans-000002')).toEqual([{ name: 'scans', is_write_index: true }]);
    expect(history.index('scans-1').rollovers.get('scans')).toEqual({
      time: event.recorded_at,
      metConditions: { max_docs: 5 },
    });
  });

  it('works out date math anew each time', () => {
    const history = given(aliased('<scans-{now/d}-000001>', 'scans'));
    history.now += DAY;
    history.when(rollOver('scans'));
    history.now += DAY;
    history.when(rollOver('scans'));
    expect([...history.metadata.indices.keys()]).toEqual([
      'scans-2031.04.05-000001',
      'scans-2031.04.06-000002',
      'scans-2031.04.07-000003',
    ]);
  });

  it('does nothing if the index that was judged has rolled over meanwhile', () => {
    const history = given(aliased('scans-1', 'scans'));
    const judged = rollOver('scans', { from: history.index('scans-1').uuid });
    expect(history.when(judged).type).toBe('rolled_over');
    expect(history.when(judged)).toBeUndefined();
  });

  it.each([
    [[aliased('plain', 'scans')], /name the new index/],
    [[aliased('scans-1', 'scans'), aliased('scans-5', 'scans')], /no write index/],
    [[aliased('scans-1', 'scans'), create('scans-000002')], /^resource_already_exists/],
    [
      [aliased('scans-1', 'scans'), template('t', 'scans-*', { template: { aliases: [{ name: 'scans' }] } })],
      /template/,
    ],
    [[create('scans')], /is an index/],
    [[], /does not exist/],
  ])('is refused after %j', (commands, refusal) => {
    expect(given(...commands).refusalOf(rollOver('scans'))).toMatch(refusal);
  });
});

describe('rollover conditions', () => {
  const figures = {
    ageMs: 60_000,
    shards: [
      { documents: 3, bytes: 1024 },
      { documents: 7, bytes: 2048 },
    ],
  };

  it.each([
    ['age', '1m', '61s'],
    ['docs', 10, 11],
    ['size', '3kb', '3073b'],
    ['primary_shard_docs', '7', '8'],
    ['primary_shard_size', '2kb', '2049b'],
  ])('on %s hold from %s, and not at %s', (measure, reached, beyond) => {
    const isDue = (conditions) => judgeRollover(parseRolloverConditions(conditions), figures).due;
    expect(isDue({ [`max_${measure}`]: reached })).toBe(true);
    expect(isDue({ [`max_${measure}`]: beyond })).toBe(false);
    expect(isDue({ max_docs: 1, [`min_${measure}`]: reached })).toBe(true);
    expect(isDue({ max_docs: 1, [`min_${measure}`]: beyond })).toBe(false);
  });

  it.each([{ min_docs: 1 }, { max_docs: -1 }, { max_age: 5 }, { max_size: '-1' }, { max_weight: 1 }])(
    'refuse %j',
    (json) => {
      expect(refusalOf(() => parseRolloverConditions(json))).not.toBe('not refused');
    },
  );
});
