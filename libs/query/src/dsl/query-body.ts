import { isJsonObject, type JsonValue } from '#json';
import { boosted } from '../compound/boost-query';
import { NamedQuery } from '../compound/named-query';
import { checkTextLength } from '../limits';
import type { Query } from '../query';
import { DslObject, isScalar } from './dsl-object';

/** Reads the options of a query whole. It takes care of `boost` and `_name`, which every query has. */
export function readQuery(
  body: JsonValue,
  kind: string,
  read: (options: DslObject) => Query,
  errorType?: string,
): Query {
  return DslObject.read(
    body,
    kind,
    (options) => {
      const boost = options.number('boost');
      if (boost !== undefined && !(boost >= 0 && Number.isFinite(Math.fround(boost)))) {
        throw options.error(
          `needs a finite [boost] that is not negative, not [${boost}]`,
          'illegal_argument_exception',
        );
      }
      const name = options.string('_name');
      const query = boosted(read(options), boost);
      return name === undefined ? query : new NamedQuery(name, query);
    },
    errorType,
  );
}

/** Reads `{"field": {options}}`. The short form `{"field": value}` stands for the one option `shortFor`. */
export function readFieldQuery(
  body: JsonValue,
  kind: string,
  shortFor: string | undefined,
  read: (field: string, options: DslObject) => Query,
): Query {
  const outer = new DslObject(body, kind);
  const [field, other] = outer.remainingKeys();
  if (!field) throw outer.error('needs the name of a field', 'illegal_argument_exception');
  if (other !== undefined) throw outer.error(`takes one field, and has both [${field}] and [${other}]`);
  const value = outer.value(field);
  if (isJsonObject(value)) return readQuery(value, kind, (options) => read(field, options));
  if (value === undefined)
    throw outer.error(
      `needs a value for [${field}], not null`,
      kind === 'term' ? 'illegal_argument_exception' : undefined,
    );
  if (shortFor === undefined || !isScalar(value)) {
    throw outer.error(`needs ${shortFor ? 'one value or ' : ''}an object of options for [${field}]`);
  }
  return readQuery({ [shortFor]: value }, kind, (options) => read(field, options));
}

/** `tie_breaker`, as `dis_max` and the queries of several fields have it. */
export function readTieBreaker(options: DslObject): number | undefined {
  const tieBreaker = options.number('tie_breaker');
  if (tieBreaker === undefined || (tieBreaker >= 0 && tieBreaker <= 1)) return tieBreaker;
  throw options.error(`needs a [tie_breaker] from 0 to 1, not [${tieBreaker}]`, 'illegal_argument_exception');
}

/** The required text, word or pattern that a query searches for, under any of its names. */
export function readText(options: DslObject, ...keys: [string, ...string[]]): string {
  const text =
    keys.map((key) => options.string(key)).find((found) => found !== undefined) ?? options.missing(keys[0]);
  checkTextLength(text);
  return text;
}
