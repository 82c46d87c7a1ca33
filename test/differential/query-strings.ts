import { Values } from './corpus';
import type { Dice } from './dice';

/** A text in Lucene's query syntax. */
export function generateQueryString(dice: Dice, depth = 1): string {
  const values = new Values(dice);
  const term = () =>
    dice.pick([
      values.word(),
      values.word(),
      values.word().toUpperCase(),
      `${values.word()}-${values.word()}`,
      `"${values.text(2, 3)}"${dice.maybe('~2') ?? ''}`,
      `${values.word().slice(0, 3)}*`,
      `s?${values.word().slice(2)}*`,
      `${values.word()}~${dice.maybe(1) ?? ''}`,
      '/[bc]oats?/',
      depth > 0 ? `(${generateQueryString(dice, depth - 1)})` : values.word(),
    ]);
  const fielded = () =>
    dice.pick([
      `${dice.pick(['title', 'body', 'title.english', 'title.\\*', 'unmapped'])}:${term()}`,
      `tag:${values.tag()}`,
      `count:[${dice.integer(0, 20)} TO ${dice.pick(['*', '30'])}}`,
      `price:${dice.pick(['>', '<='])}${values.price()}`,
      `seen:[${values.date().slice(0, 10)} TO *]`,
      `_exists_:${dice.pick(['open', 'owner'])}`,
      'colour:*',
    ]);
  const clause = () =>
    `${dice.maybe('+', '-', 'NOT ') ?? ''}${dice.chance(0.3) ? fielded() : term() + (dice.maybe('^2') ?? '')}`;
  return dice
    .some(1, 4, clause)
    .reduce((text, next) => `${text} ${dice.maybe('AND ', 'OR ', '&& ') ?? ''}${next}`);
}

/** A text for `simple_query_string`, which need not be well formed. */
export function generateSimpleQueryString(dice: Dice): string {
  const values = new Values(dice);
  const piece = () =>
    dice.pick([
      values.word(),
      values.word(),
      `-${values.word()}`,
      `"${values.text(2, 2)}"${dice.maybe('~2') ?? ''}`,
      `${values.word().slice(0, 3)}*`,
      `${values.word()}~1`,
      `(${values.word()} | ${values.word()})`,
      dice.pick(['+', '|', '(', ')', '"']),
    ]);
  return dice.some(1, 6, piece).join(' ');
}
