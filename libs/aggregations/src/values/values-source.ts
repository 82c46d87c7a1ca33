import type { FieldType } from '#mapping';
import { sequence } from '#query';
import type { NumberColumn, SegmentView } from '#segments';
import { expand, type Expansion, NO_VALUE } from '../rows/expansion';
import type { Key } from '../rows/key';
import type { KeyTable } from '../rows/key-table';
import { NULL_NUMBER, numberKeys, type NumberValues, offsetKeys, valueCountOf } from '../rows/number-keys';
import { ordinalKeys, type TermColumn } from '../rows/ordinal-keys';
import { mapSlices, type Selection, type Slice } from '../rows/selection';
import { ordinalsOf } from './fielddata';
import type { ValueFormat } from './value-format';

export type ValueKind = 'term' | 'ip' | 'long' | 'unsigned_long' | 'double' | 'date' | 'boolean';

export function isNumeric(kind: ValueKind): boolean {
  return kind !== 'term' && kind !== 'ip';
}

interface SourceDefinition {
  readonly kind: ValueKind;
  readonly format: ValueFormat;
  /** Absent if no row holds a value. */
  readonly field?: FieldType;
  /** The value of rows that hold none. */
  readonly missing?: Key;
}

/** The values that an aggregation reads from the rows. Dates are in milliseconds. */
export class ValuesSource {
  readonly kind: ValueKind;
  readonly format: ValueFormat;
  private readonly field?: FieldType;
  private readonly missing?: Key;

  constructor({ kind, format, field, missing }: SourceDefinition) {
    this.kind = kind;
    this.format = format;
    this.field = field;
    this.missing = missing;
  }

  get isNumeric(): boolean {
    return isNumeric(this.kind);
  }

  get isUnmapped(): boolean {
    return !this.field && this.missing === undefined;
  }

  /** The same, but that rows without a value have the key `null`. */
  withNullKey(): ValuesSource {
    return new ValuesSource({
      kind: this.kind,
      format: this.format,
      field: this.field,
      missing: this.missing ?? null,
    });
  }

  async keys(selection: Selection): Promise<KeyTable> {
    if (this.isNumeric) return this.numberKeys(selection);
    const parts = await mapSlices(selection, async (slice) => ({
      slice,
      column: await this.termColumn(slice.segment),
    }));
    return ordinalKeys(parts, this.missing);
  }

  /** One part for each slice. */
  numbers(selection: Selection): Promise<NumberValues[]> {
    return mapSlices(selection, async (slice) => {
      const column = this.field && (await slice.segment.numbers(this.field.name));
      const expansion = expand(slice, column, this.missing !== undefined);
      const isAsStored =
        this.unitsPerMillisecond === 1 && (this.missing === undefined || !expansion.at.includes(NO_VALUE));
      return column && isAsStored
        ? { ...expansion, values: column.values, residuals: column.residuals }
        : this.convert(expansion, column);
    });
  }

  /** The slice with one entry for each value. */
  async occurrences(slice: Slice): Promise<Slice> {
    const { segment } = slice;
    const column =
      this.field && (await (this.isNumeric ? segment.numbers(this.field.name) : this.termColumn(segment)));
    return expand(slice, column, this.missing !== undefined).slice;
  }

  /** No number of the selection is outside these, though they may be far from the least and the greatest. */
  bounds({ slices }: Selection): { min: number; max: number } {
    const ranges = slices.flatMap(({ segment }) => (this.field && segment.range(this.field.name)) ?? []);
    const ends = ranges.flatMap(({ min, max }) => [
      min / this.unitsPerMillisecond - 1,
      max / this.unitsPerMillisecond + 1,
    ]);
    if (this.missing !== undefined) ends.push(Number(this.missing ?? NULL_NUMBER));
    return { min: Math.min(...ends), max: Math.max(...ends) };
  }

  private async numberKeys(selection: Selection): Promise<KeyTable> {
    const parts = await this.numbers(selection);
    const { min, max } = this.bounds(selection);
    const isWhole = this.kind !== 'double' && Number.isSafeInteger(min) && Number.isSafeInteger(max);
    return isWhole && max - min <= valueCountOf(parts) ? offsetKeys(parts, min, max) : numberKeys(parts);
  }

  private get unitsPerMillisecond(): number {
    return this.field?.family === 'date' ? this.field.unitsPerMillisecond : 1;
  }

  private async termColumn(segment: SegmentView): Promise<TermColumn | undefined> {
    const dictionary = this.field && (await segment.terms(this.field.name));
    if (!this.field || !dictionary) return undefined;
    const column = await ordinalsOf(segment, this.field);
    return column && { starts: column.starts, values: column.values, dictionary };
  }

  /** Copies the values, with dates in milliseconds and `missing` filled in. */
  private convert(expansion: Expansion, column: NumberColumn | undefined): NumberValues {
    const { at } = expansion;
    const { missing, unitsPerMillisecond: units } = this;
    const values = new Float64Array(at.length).fill(Number(missing ?? NULL_NUMBER));
    const isExact = units === 1 && (column?.residuals || typeof missing === 'bigint');
    const missingResidual = typeof missing === 'bigint' ? Number(missing - BigInt(Number(missing))) : 0;
    const residuals = isExact ? new Int16Array(at.length).fill(missingResidual) : undefined;
    for (let i = 0; column && i < at.length; i++) {
      if (at[i] === NO_VALUE) continue;
      const residual = column.residuals ? column.residuals[at[i]] : 0;
      values[i] = units === 1 ? column.values[at[i]] : floorDivide(column.values[at[i]], residual, units);
      if (residuals) residuals[i] = residual;
    }
    return { ...expansion, at: sequence(at.length), values, residuals };
  }
}

/** Exact even where the dividend is beyond 2^53, since a remainder of doubles is never rounded. */
function floorDivide(value: number, residual: number, divisor: number): number {
  const remainder = value % divisor;
  return Math.round((value - remainder) / divisor) + Math.floor((remainder + residual) / divisor);
}
