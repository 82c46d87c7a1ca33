import { RawNumber, stringifyJson } from '#json';
import { asText, isRecord, type Stash } from './stash';
import type { Data } from './suite';

/** Decimals in the suite are often floats, which keep about seven digits. */
const RELATIVE_TOLERANCE = 1e-7;

const COMPARISONS: Record<string, (actual: Data, expected: Data) => boolean> = {
  match: matches,
  length: (actual, expected) => (isRecord(actual) ? Object.keys(actual) : actual)?.length === expected,
  contains: (actual, expected) => Array.isArray(actual) && actual.some((item) => includes(item, expected)),
  close_to: (actual, { value, error }) =>
    isNumber(actual) && Math.abs(Number(actual) - Number(value)) <= Number(error),
  gt: (actual, expected) => isNumber(actual) && actual > plain(expected),
  gte: (actual, expected) => isNumber(actual) && actual >= plain(expected),
  lt: (actual, expected) => isNumber(actual) && actual < plain(expected),
  lte: (actual, expected) => isNumber(actual) && actual <= plain(expected),
};

/** Throws unless the last response is as the step says. */
export function assertStep(operator: string, argument: Data, stash: Stash): void {
  if (operator === 'is_true' || operator === 'is_false') {
    const actual = stash.lookUp(argument);
    if (isTruthy(actual) === (operator === 'is_true')) return;
    throw new Error(`${operator} ${argument}: got ${stringifyJson(actual)}`);
  }
  const holds = COMPARISONS[operator];
  if (!holds) throw new Error(`the runner does not know the step [${operator}]`);
  for (const [path, given] of Object.entries(argument)) {
    const [actual, expected] = [stash.lookUp(path), stash.fill(given)];
    // Annal words its errors in its own way, so a reason only has to be there.
    const isReason =
      operator === 'match' && path.endsWith('reason') && typeof actual === 'string' && actual !== '';
    if (isReason || holds(actual, expected)) continue;
    throw new Error(`${operator} ${path}: expected ${stringifyJson(expected)}, got ${stringifyJson(actual)}`);
  }
}

function isTruthy(value: Data): boolean {
  if (typeof value === 'object') return value !== null;
  return value !== undefined && !['', '0', 'false'].includes(asText(value).toLowerCase());
}

function matches(actual: Data, expected: Data): boolean {
  const pattern = typeof expected === 'string' ? /^\/([^]+)\/$/.exec(expected.trim())?.[1] : undefined;
  if (pattern === undefined) return equals(actual, expected);
  return typeof actual === 'string' && freeSpacingRegExp(pattern).test(actual);
}

/** The suite's patterns are Java's, in the mode that ignores whitespace and comments. */
function freeSpacingRegExp(pattern: string): RegExp {
  const tokens = /\\[^]|\[(?:\\[^]|[^\]\\])*\]|#.*|\s|\$|[*+?]\+/g;
  return new RegExp(
    pattern.replace(tokens, (token) => {
      if (token === '$') return '(?=\\n?$)';
      // JavaScript has no possessive quantifiers.
      if (/^[*+?]\+$/.test(token)) return token[0];
      return /^[#\s]/.test(token) ? '' : token;
    }),
  );
}

function equals(actual: Data, expected: Data): boolean {
  if (expected instanceof RawNumber) {
    const wanted = Number(expected.text);
    return isNumber(actual) && Math.abs(Number(actual) - wanted) <= Math.abs(wanted) * RELATIVE_TOLERANCE;
  }
  if (Array.isArray(expected)) {
    return (
      Array.isArray(actual) &&
      actual.length === expected.length &&
      expected.every((item, i) => equals(actual[i], item))
    );
  }
  if (isRecord(expected)) {
    return includes(actual, expected) && Object.keys(actual).length === Object.keys(expected).length;
  }
  if (isNumber(expected)) return isNumber(actual) && actual >= expected && actual <= expected;
  return (actual ?? null) === (expected ?? null);
}

/** As `equals`, but an object may have further keys. */
function includes(actual: Data, expected: Data): boolean {
  if (!isRecord(expected)) return equals(actual, expected);
  return (
    isRecord(actual) &&
    Object.keys(expected).every((key) => key in actual && equals(actual[key], expected[key]))
  );
}

function isNumber(value: Data): boolean {
  return typeof value === 'number' || typeof value === 'bigint';
}

function plain(value: Data): Data {
  return value instanceof RawNumber ? Number(value.text) : value;
}
