import { AnnalError, unsupported } from '#errors';
import { getOwn, isJsonObject, type JsonObject, type JsonValue } from '#json';

/** What JSON has beside null, arrays and objects. */
export type Scalar = string | number | bigint | boolean;

const MAX_INTEGER = 2 ** 31 - 1;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** OpenSearch's type for a fault in the options of an aggregation, a `bool`, a sort, a highlighter and their like. */
export const OPTION_ERROR = 'x_content_parse_exception';

export function parsingError(reason: string): AnnalError {
  return new AnnalError('parsing_exception', reason);
}

export function isScalar(value: JsonValue | undefined): value is Scalar {
  return value !== undefined && typeof value !== 'object';
}

/**
 * A strict reader of one object of the search DSL. Getters coerce as OpenSearch does (`"5"` is a number, `5` a
 * string, a lone value a list) and give `undefined` for a key that is absent or null. They throw on a wrong
 * type, and `finish` throws on any key that nothing has read, so no option is ever ignored.
 */
export class DslObject {
  readonly json: JsonObject;
  private readonly taken = new Set<string>();

  /** `name` is what errors call the object, such as `match`. */
  constructor(
    json: JsonValue | undefined,
    readonly name: string,
    private readonly errorType = 'parsing_exception',
  ) {
    if (!isJsonObject(json)) throw this.error('must be an object');
    this.json = json;
  }

  /** Reads a whole object: gives it to `read`, and then refuses the keys that are left. */
  static read<T>(
    json: JsonValue | undefined,
    name: string,
    read: (object: DslObject) => T,
    errorType?: string,
  ): T {
    const object = new DslObject(json, name, errorType);
    const result = read(object);
    object.finish();
    return result;
  }

  has(key: string): boolean {
    return (getOwn(this.json, key) ?? null) !== null;
  }

  /** The keys that nothing has read yet. */
  remainingKeys(): string[] {
    return Object.keys(this.json).filter((key) => !this.taken.has(key));
  }

  value(key: string): Exclude<JsonValue, null> | undefined {
    this.taken.add(key);
    return getOwn(this.json, key) ?? undefined;
  }

  scalar(key: string): Scalar | undefined {
    const value = this.value(key);
    if (value === undefined || isScalar(value)) return value;
    throw this.mustBe(key, 'a string, a number or a boolean');
  }

  string(key: string): string | undefined {
    return this.scalar(key)?.toString();
  }

  boolean(key: string): boolean | undefined {
    const value = this.value(key);
    if (value === undefined || typeof value === 'boolean') return value;
    if (value === 'true' || value === 'false') return value === 'true';
    throw this.mustBe(key, 'true or false');
  }

  number(key: string): number | undefined {
    const value = this.value(key);
    return value === undefined ? undefined : this.toNumber(key, value);
  }

  /** A 32-bit integer; a fraction is cut off. One below `min` is an `illegal_argument_exception`. */
  integer(key: string, min = -MAX_INTEGER - 1): number | undefined {
    const value = this.number(key);
    if (value === undefined) return undefined;
    const whole = Math.trunc(value);
    if (whole > MAX_INTEGER) throw this.mustBe(key, `at most ${MAX_INTEGER}`);
    if (whole < min) throw this.mustBe(key, `at least ${min}`, 'illegal_argument_exception');
    return whole;
  }

  /** One of the lower-case `choices`, written in any case. Another is an `illegal_argument_exception`. */
  oneOf<const T extends string>(key: string, choices: readonly T[]): T | undefined {
    const value = this.string(key)?.toLowerCase();
    const choice = choices.find((candidate) => candidate === value);
    if (value === undefined || choice !== undefined) return choice;
    throw this.mustBe(key, `one of [${choices.join(', ')}]`, 'illegal_argument_exception');
  }

  list(key: string): JsonValue[] | undefined {
    const value = this.value(key);
    return value === undefined || Array.isArray(value) ? value : [value];
  }

  strings(key: string): string[] | undefined {
    return this.list(key)?.map((item) => {
      if (!isScalar(item)) throw this.mustBe(key, 'a string or a list of strings');
      return String(item);
    });
  }

  numbers(key: string): number[] | undefined {
    return this.list(key)?.map((item) => this.toNumber(key, item));
  }

  /** Reads an inner object whole, as `DslObject.read` does. */
  object<T>(key: string, read: (object: DslObject) => T): T | undefined {
    const value = this.value(key);
    return value === undefined ? undefined : DslObject.read(value, key, read, this.errorType);
  }

  /** For a key that is required: `object.string('field') ?? object.missing('field')`. */
  missing(key: string): never {
    throw this.error(`requires [${key}]`);
  }

  /** Refuses by name any of these options, which OpenSearch has and Annal does not. */
  refuse(...keys: string[]): void {
    for (const key of keys) {
      if (this.value(key) !== undefined) throw unsupported(`[${key}] in [${this.name}]`);
    }
  }

  finish(): void {
    const [unknown] = this.remainingKeys();
    if (unknown !== undefined) throw this.error(`has no option [${unknown}]`);
  }

  /** An error about this object. `problem` follows its name. */
  error(problem: string, type = this.errorType): AnnalError {
    return new AnnalError(type, `[${this.name}] ${problem}`);
  }

  private toNumber(key: string, value: JsonValue): number {
    if (typeof value === 'number' || typeof value === 'bigint') return Number(value);
    if (typeof value === 'string' && DECIMAL.test(value.trim())) return Number(value);
    throw this.mustBe(key, 'a number');
  }

  private mustBe(key: string, expected: string, type?: string): AnnalError {
    const value = this.json[key];
    return this.error(`needs [${key}] to be ${expected}${isScalar(value) ? `, not [${value}]` : ''}`, type);
  }
}
