import { overlapsOf } from '../built-in-fields';
import { isKeyword } from '../footer';
import type { Segment } from '../segment';
import type { FieldStatistics } from '../view';

/** The rows of a list, or else of a mask, or else all. */
export interface CountedRows {
  rows?: Int32Array;
  mask?: Uint8Array;
}

/** How many of the rows have a field with terms, and how many tokens they have in it. */
export async function countField(
  segment: Segment,
  field: string,
  counted: CountedRows,
): Promise<FieldStatistics> {
  const { rowCount } = segment;
  if (isKeyword(segment.fields.get(field)!)) return sum(rowCount, counted, await segment.starts(field));
  const lengths = (await segment.numbers(field))!;
  const statistics = sum(rowCount, counted, lengths.starts, lengths.values);
  const overlaps = await segment.numbers(overlapsOf(field));
  if (overlaps) statistics.tokenCount += sum(rowCount, counted, overlaps.starts, overlaps.values).tokenCount;
  return statistics;
}

/** Sums each row's one value in `counts`, or with no `counts` how many values it has. */
function sum(
  allRows: number,
  { rows, mask }: CountedRows,
  starts?: Uint32Array,
  counts?: Float64Array,
): FieldStatistics {
  let rowCount = 0;
  let tokenCount = 0;
  for (let i = 0, end = rows?.length ?? allRows; i < end; i++) {
    const row = rows ? rows[i] : i;
    const valueCount = starts ? starts[row + 1] - starts[row] : 1;
    const tokens = counts && valueCount > 0 ? counts[starts ? starts[row] : row] : valueCount;
    // Multiplying by the mask costs less than a branch that the processor cannot predict.
    const seen = mask ? mask[row] : 1;
    if (tokens > 0) rowCount += seen;
    tokenCount += tokens * seen;
  }
  return { rowCount, tokenCount };
}
