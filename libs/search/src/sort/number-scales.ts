import { illegalArgument } from '#errors';
import { type Long, toLong } from '#json';
import { type FieldType, unmappedField } from '#mapping';
import type { NumericType } from '../request/sort-clauses';

/** The numbers that a field is sorted as. */
export interface NumberScale {
  /** The type that reads and shows them. */
  readonly field: FieldType;
  readonly precision: 'integer' | 'float' | 'double';
  /** The ends of the scale, which documents with no value are given, as in OpenSearch. */
  readonly lowest: Long;
  readonly highest: Long;
  /** Brings a stored value onto the scale, where `numeric_type` makes that another. */
  readonly convert?: (stored: Long) => Long;
}

type Extent = Pick<NumberScale, 'precision' | 'lowest' | 'highest'>;

const INT: Extent = { precision: 'integer', lowest: -(2 ** 31), highest: 2 ** 31 - 1 };
const LONG: Extent = { precision: 'integer', lowest: -(2n ** 63n), highest: 2n ** 63n - 1n };
const FLOAT: Extent = { precision: 'float', lowest: -Infinity, highest: Infinity };
const DOUBLE: Extent = { ...FLOAT, precision: 'double' };

/** A type that is not here is sorted as a long. */
const EXTENTS = new Map<string, Extent>([
  ['boolean', INT],
  ['byte', INT],
  ['short', INT],
  ['integer', INT],
  ['unsigned_long', { precision: 'integer', lowest: 0, highest: 2n ** 64n - 1n }],
  ['half_float', FLOAT],
  ['float', FLOAT],
  ['double', DOUBLE],
  ['scaled_float', DOUBLE],
]);

export function scaleOf(field: FieldType, numericType: NumericType | undefined): NumberScale {
  const extent = EXTENTS.get(numericType ?? field.type) ?? LONG;
  if (numericType === undefined || numericType === field.type) return { field, ...extent };
  const target = unmappedField(field.name, numericType);
  return { field: target, ...extent, convert: converter(field, target) };
}

function converter(from: FieldType, to: FieldType): NumberScale['convert'] {
  if (to.family === 'decimal') return Number;
  if (from.family === 'decimal') return (stored) => clampToLong(BigInt(Math.trunc(Number(stored))));
  if (from.family !== 'date' || to.family !== 'date') return undefined;
  const multiplier = BigInt(to.unitsPerMillisecond);
  const divisor = BigInt(from.unitsPerMillisecond);
  return (stored) => {
    const converted = (BigInt(stored) * multiplier) / divisor;
    if (converted >= LONG.lowest && converted <= LONG.highest) return toLong(converted);
    throw illegalArgument(
      `[${from.name}] holds a date that is out of range for [${to.type}]; sort it as [date]`,
    );
  };
}

export function clampToLong(value: bigint): Long {
  if (value < LONG.lowest) return LONG.lowest;
  return value > LONG.highest ? LONG.highest : toLong(value);
}
