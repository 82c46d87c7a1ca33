import type { Expression, Expressions } from './expressions';

const ZERO = '0'.charCodeAt(0);

/** The decimal numbers from `min` to `max`: of exactly `width` digits, or else with any leading zeros. */
export function numberInterval(build: Expressions, min: number, max: number, width?: number): Expression {
  const padded = (digits: number) =>
    between(
      build,
      String(min).padStart(digits, '0'),
      String(Math.min(max, 10 ** digits - 1)).padStart(digits, '0'),
    );
  if (width !== undefined) return padded(width);
  const choices: Expression[] = [];
  for (let digits = String(min).length; digits <= String(max).length; digits++) choices.push(padded(digits));
  return build.sequence([build.repeat(build.literal('0'), 0, Infinity), build.either(choices)]);
}

/** `low` and `high` have the same number of digits. */
function between(build: Expressions, low: string, high: string): Expression {
  if (low === high) return build.literal(low);
  const digit = (first: number, last: number) => build.letter([[ZERO + first, ZERO + last]]);
  if (/^0+$/.test(low) && /^9+$/.test(high)) return build.repeat(digit(0, 9), low.length, low.length);
  const [first, last] = [Number(low[0]), Number(high[0])];
  const [zeros, nines] = ['0', '9'].map((filler) => filler.repeat(low.length - 1));
  const starting = (from: number, to: number, lowRest: string, highRest: string) =>
    from > to ? build.nothing : build.sequence([digit(from, to), between(build, lowRest, highRest)]);
  if (first === last) return starting(first, last, low.slice(1), high.slice(1));
  return build.either([
    starting(first, first, low.slice(1), nines),
    starting(first + 1, last - 1, zeros, nines),
    starting(last, last, zeros, high.slice(1)),
  ]);
}
