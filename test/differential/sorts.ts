import type { Dice } from './dice';

/** A random sort. It ends in a field that is unique, so the order is the same in any engine. */
export function generateSort(dice: Dice): object[] {
  const key = () => {
    const order = dice.pick(['asc', 'desc']);
    const missing = dice.maybe<string | number>('_first', '_last');
    const nested = { path: 'reviews', filter: dice.maybe({ range: { 'reviews.stars': { gte: 3 } } }) };
    return dice.pick<object>([
      {
        [dice.pick(['tag', 'colour', 'tag.folded', 'owner.name'])]: {
          order,
          missing: missing ?? dice.maybe('c'),
          mode: dice.maybe('min', 'max'),
        },
      },
      {
        count: {
          order,
          missing: missing ?? dice.maybe(7),
          mode: dice.maybe('min', 'max', 'sum', 'avg', 'median'),
        },
      },
      { [dice.pick(['price', 'ratio', 'fee', 'rank', 'open', 'owner.age'])]: { order, missing } },
      { seen: { order, missing, mode: dice.maybe('min', 'max') } },
      { host: { order, missing } },
      { 'reviews.stars': { order, nested, mode: dice.maybe('sum', 'max') } },
    ]);
  };
  return [...dice.some(1, 2, key), { serial: dice.pick(['asc', 'desc']) }];
}
