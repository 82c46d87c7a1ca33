import type { Rounding } from '#dates';
import { illegalArgument, unsupported } from '#errors';
import { isJsonObject, type JsonValue } from '#json';
import { DslObject, isScalar, OPTION_ERROR, parsingError } from '#query';
import type { FieldContext } from '../aggregator';
import { readChoice } from '../options';
import { compareKeys, type Key } from '../rows/key';
import type { KeyReader } from '../rows/tuples';
import { ANY_KIND, DATE_KINDS, FieldOptions, NUMERIC_KINDS } from '../values/field-options';
import type { ValueKind } from '../values/values-source';
import { readDateRounding } from './date-interval';
import { intervalRounding, readInterval } from './histogram';
import { roundedKeys, roundEach } from './histogram-series';

const KINDS_OF_TYPE = new Map([
  ['terms', ANY_KIND],
  ['histogram', NUMERIC_KINDS],
  ['date_histogram', DATE_KINDS],
]);

/** One part of the keys of a `composite` aggregation. */
export class CompositeSource {
  readonly isDescending: boolean;
  /** Whether the key `null` comes before the others, whatever their direction. */
  readonly isNullFirst: boolean;
  private readonly hasNull: boolean;
  private readonly field: FieldOptions;
  private readonly rounding?: Rounding;

  private constructor(
    readonly name: string,
    private readonly options: DslObject,
    kinds: readonly ValueKind[],
  ) {
    const type = options.name;
    if (options.has('missing'))
      throw options.error('has no option [missing] in a composite; use [missing_bucket]');
    this.field = new FieldOptions(options, kinds);
    if (type === 'histogram') this.rounding = intervalRounding(readInterval(options));
    if (type === 'date_histogram') this.rounding = readDateRounding(options, this.field.zone).rounding;
    this.isDescending = readChoice(options, 'order', ['asc', 'desc']) === 'desc';
    this.hasNull = options.boolean('missing_bucket') ?? false;
    const missingOrder = readChoice(options, 'missing_order', ['first', 'last', 'default']) ?? 'default';
    if (missingOrder !== 'default' && !this.hasNull)
      throw illegalArgument('[missing_order] needs [missing_bucket] to be true');
    this.isNullFirst = missingOrder === 'default' ? !this.isDescending : missingOrder === 'first';
  }

  /** Reads `{name: {type: options}}`. */
  static read(json: JsonValue): CompositeSource {
    const [name, body] = soleMember(json);
    const [type, options] = soleMember(body);
    if (type === 'geotile_grid') throw unsupported('the [geotile_grid] source of a [composite] aggregation');
    const kinds = KINDS_OF_TYPE.get(type);
    if (!kinds) {
      throw parsingError(
        `A source of [composite] must be [terms], [histogram] or [date_histogram], not [${type}]`,
      );
    }
    return DslObject.read(options, type, (object) => new CompositeSource(name, object, kinds), OPTION_ERROR);
  }

  compare(a: Key, b: Key): number {
    const isReversed = a === null || b === null ? !this.isNullFirst : this.isDescending;
    return isReversed ? compareKeys(b, a) : compareKeys(a, b);
  }

  reader(context: FieldContext): KeyReader {
    const bound = this.field.bind(context);
    const source = this.hasNull ? bound.withNullKey() : bound;
    const { rounding } = this;
    if (!rounding) return (selection) => source.keys(selection);
    if (this.options.name === 'date_histogram')
      return (selection) => roundedKeys(source, selection, rounding);
    return async (selection) => roundEach(await source.numbers(selection), rounding);
  }

  /** Gives the function that shows a key as it stands in the response. */
  presenter(context: FieldContext): (key: Key) => Key | boolean {
    const { kind, format } = this.field.bind(context);
    const isPrinted = kind === 'ip' || this.options.has('format');
    return (key) => {
      if (key === null) return null;
      if (isPrinted) return format.print(key);
      return kind === 'boolean' && !this.rounding ? key !== 0 : key;
    };
  }

  /** Reads back what the presenter showed. */
  parseAfter(json: JsonValue | undefined, context: FieldContext): Key {
    if (json === null && this.hasNull) return null;
    if (!isScalar(json)) throw illegalArgument(`[after] needs a value for the source [${this.name}]`);
    const source = this.field.bind(context);
    const isNumber = typeof json === 'number' || typeof json === 'bigint';
    if (isNumber && (source.isNumeric || source.isUnmapped) && !this.options.has('format')) return json;
    if (typeof json !== 'string' && !source.isNumeric && !source.isUnmapped) {
      throw illegalArgument(`[after] needs a string for the source [${this.name}], not [${json}]`);
    }
    return source.format.parse(String(json));
  }
}

function soleMember(json: JsonValue): [string, JsonValue] {
  const members = isJsonObject(json) ? Object.entries(json) : [];
  if (members.length === 1) return members[0];
  throw parsingError(
    'Each of the [sources] of [composite] must be like {"name": {"terms": {"field": "colour"}}}',
  );
}
