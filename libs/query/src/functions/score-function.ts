import { illegalArgument } from '#errors';
import type { FieldType } from '#mapping';
import type { SegmentView } from '#segments';
import { creatingQuery } from '../query-error';

export type RowFunction = (row: number) => number;

/** One function of a `function_score` query. */
export interface ScoreFunction {
  description: string;
  /** Reads what it needs of a segment, and gives the function of a row. */
  bind(segment: SegmentView): Promise<RowFunction>;
}

/** Throws unless the field has a column of numbers. `kind` is what the error calls the function. */
export function requireNumbers(field: FieldType, kind: string): void {
  creatingQuery(() => {
    if (field.storage !== 'number') {
      throw illegalArgument(
        `[${kind}] needs a number or date field, and [${field.name}] is of type [${field.type}]`,
      );
    }
    field.requireAggregatable();
  });
}

/** Gives each row's values, ascending, as users know them. Dates are epoch milliseconds. */
export async function numbersOf(segment: SegmentView, field: FieldType): Promise<(row: number) => number[]> {
  const column = await segment.numbers(field.name);
  if (!column) return () => [];
  const { starts, values } = column;
  const format = field.format();
  const shown = (stored: number) =>
    field.type === 'scaled_float' ? Number(format.show(stored)) : stored / field.unitsPerMillisecond;
  return (row) =>
    starts ? Array.from(values.subarray(starts[row], starts[row + 1]), shown) : [shown(values[row])];
}
