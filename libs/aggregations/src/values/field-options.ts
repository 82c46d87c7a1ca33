import { TimeZone } from '#dates';
import { illegalArgument, unsupported } from '#errors';
import { type FieldType, unmappedField } from '#mapping';
import type { DslObject, Scalar } from '#query';
import type { FieldContext } from '../aggregator';
import { checked, executionError, readChoice } from '../options';
import type { Key } from '../rows/key';
import { RAW_NUMBERS, ValueFormat } from './value-format';
import { isNumeric, type ValueKind, ValuesSource } from './values-source';

export const NUMERIC_KINDS: readonly ValueKind[] = ['double', 'long', 'unsigned_long', 'date', 'boolean'];
export const ANY_KIND: readonly ValueKind[] = ['term', 'ip', ...NUMERIC_KINDS];

/** For aggregations of dates, which also have a `time_zone`. */
export const DATE_KINDS: readonly ValueKind[] = ['date', 'double', 'long', 'unsigned_long', 'boolean'];

const KIND_OF_VALUE_TYPE = {
  string: 'term',
  byte: 'long',
  short: 'long',
  integer: 'long',
  long: 'long',
  unsigned_long: 'unsigned_long',
  float: 'double',
  double: 'double',
  number: 'double',
  numeric: 'double',
  date: 'date',
  boolean: 'boolean',
  ip: 'ip',
} satisfies Record<string, ValueKind>;

const VALUE_TYPES = Object.keys(KIND_OF_VALUE_TYPE) as (keyof typeof KIND_OF_VALUE_TYPE)[];

export const NUMERIC_VALUE_TYPES = VALUE_TYPES.filter((type) => isNumeric(KIND_OF_VALUE_TYPE[type]));

/** The options that say which values an aggregation reads: `field`, `missing`, `format` and the like. */
export class FieldOptions {
  readonly zone: TimeZone;
  private readonly aggregation: string;
  private readonly name: string;
  private readonly missing?: Scalar;
  private readonly format?: string;
  private readonly timeZone?: string;
  private readonly hint?: ValueKind;

  /** An unmapped field is taken to be of the first of `kinds`, unless `value_type` says otherwise. */
  constructor(
    options: DslObject,
    private readonly kinds: readonly ValueKind[],
  ) {
    options.refuse('script');
    const name = options.string('field');
    if (name === undefined) throw illegalArgument(`[${options.name}] requires [field]`);
    this.name = name;
    this.aggregation = options.name;
    this.missing = options.scalar('missing');
    this.format = options.string('format');
    this.timeZone = kinds[0] === 'date' ? readTimeZone(options) : undefined;
    this.zone = checked(() => TimeZone.of(this.timeZone));
    const valueType = readChoice(options, 'value_type', VALUE_TYPES);
    this.hint = valueType && KIND_OF_VALUE_TYPE[valueType];
  }

  /** Refuses a field that the aggregation cannot read. Of several indices, the first that maps it gives the format. */
  bind({ mappings, now, index }: FieldContext): ValuesSource {
    const fields = mappings.flatMap((mapping) => mapping.field(this.name) ?? []);
    const field = fields.at(0) ?? this.unmapped();
    let kind = this.commonKind(fields.length > 0 ? fields : [field]);
    // The format may be meant for the type that the field has in another index.
    const pattern = fields.length === 0 && !isNumeric(kind) ? undefined : this.format;
    let format = this.formatOf(field, kind, pattern, now);
    const missing =
      this.missing === undefined
        ? undefined
        : format.parse(kind === 'term' ? String(this.missing) : this.missing);
    if (typeof missing === 'number' && !Number.isFinite(missing))
      throw illegalArgument('[missing] must be finite');
    if (typeof missing === 'number' && !Number.isInteger(missing)) {
      kind = 'double';
      format = this.formatOf(field, kind, pattern, now);
    }
    const constant = field.name === '_index' ? index : field.constant;
    if (constant !== undefined) return new ValuesSource({ kind, format, missing: constant });
    return new ValuesSource({ kind, format, missing, field: fields.at(0) });
  }

  /** Where the field is unmapped, shards give `missing` as a term. The function turns that into the field's own key. */
  adopter(source: ValuesSource): (key: Key) => Key {
    if (this.missing === undefined || source.kind === 'term') return (key) => key;
    const [term, own] = [String(this.missing), source.format.parse(this.missing)];
    return (key) => (key === term ? own : key);
  }

  private unmapped(): FieldType {
    const kind = this.hint ?? this.kinds[0];
    return unmappedField(this.name, kind === 'term' ? 'keyword' : kind);
  }

  private commonKind(fields: readonly FieldType[]): ValueKind {
    const kinds = fields.map((field) => this.checkedKind(field));
    const [first] = kinds;
    if (kinds.some((kind) => kind !== first && !(isNumeric(kind) && isNumeric(first)))) {
      const types = [...new Set(fields.map(({ type }) => type))].join(', ');
      throw executionError(
        `The indices map [${this.name}] as [${types}], which cannot be aggregated together`,
      );
    }
    return first !== 'date' && kinds.includes('double') ? 'double' : first;
  }

  private checkedKind(field: FieldType): ValueKind {
    field.requireAggregatable();
    const kind = kindOf(field);
    const described = `the field [${this.name}] of type [${field.type}]`;
    if (!this.kinds.includes(kind))
      throw illegalArgument(`[${this.aggregation}] cannot aggregate ${described}`);
    if (this.hint && isNumeric(this.hint) !== isNumeric(kind)) {
      throw unsupported(`this [value_type] for ${described}`, 'it is needed only where a field is unmapped');
    }
    return kind;
  }

  private formatOf(field: FieldType, kind: ValueKind, format: string | undefined, now: number): ValueFormat {
    const stored = field.format({ format, timeZone: this.timeZone, inMilliseconds: true });
    if (stored.isRaw && isNumeric(kind)) return new ValueFormat(RAW_NUMBERS, { isDouble: kind === 'double' });
    return new ValueFormat(stored, { isDate: field.family === 'date', now });
  }
}

function kindOf({ family, type }: FieldType): ValueKind {
  if (family === 'integer') return type === 'unsigned_long' ? type : 'long';
  if (family === 'decimal') return 'double';
  return family === 'date' || family === 'boolean' || family === 'ip' ? family : 'term';
}

/** A number is hours from UTC. */
function readTimeZone(options: DslObject): string | undefined {
  const zone = options.scalar('time_zone');
  if (typeof zone !== 'number') return zone?.toString();
  return `${zone < 0 ? '-' : '+'}${String(Math.abs(zone)).padStart(2, '0')}:00`;
}
