import { DoubleList, IntList } from '../bytes/growing-list';
import type { ColumnEntries } from '../columns/column';
import type { NumberColumn } from '../segment-fields';
import type { RowPlan } from './row-plan';

type GatheredColumn = ColumnEntries & { values: Float64Array };

/** One field's entries for a new segment, from its column in each input that has one. */
export function gatherColumn(plan: RowPlan, columns: (NumberColumn | undefined)[]): GatheredColumn {
  const count = columns.reduce((total, column) => total + (column?.values.length ?? 0), 0);
  const rows = new IntList(Math.min(count, plan.rowCount));
  const values = new DoubleList(Math.min(count, plan.rowCount));
  const residuals = columns.some((column) => column?.residuals) ? new IntList() : undefined;
  const inputs = plan.inputs.values;
  const oldRows = plan.oldRows.values;
  for (let row = 0; row < plan.rowCount; row++) {
    const column = columns[inputs[row]];
    if (!column) continue;
    const { starts } = column;
    const oldRow = oldRows[row];
    const end = starts ? starts[oldRow + 1] : oldRow + 1;
    for (let i = starts ? starts[oldRow] : oldRow; i < end; i++) {
      rows.push(row);
      values.push(column.values[i]);
      residuals?.push(column.residuals ? column.residuals[i] : 0);
    }
  }
  return { rows: rows.view(), values: values.view(), residuals: residuals?.view() };
}

/** Replaces the ordinals in `entries`, which are still those of each row's input. */
export function renumberOrdinals(
  plan: RowPlan,
  entries: GatheredColumn,
  newOrdinals: Int32Array[],
): ColumnEntries {
  const { rows, values } = entries;
  const inputs = plan.inputs.values;
  for (let i = 0; i < rows.length; i++) values[i] = newOrdinals[inputs[rows[i]]][values[i]];
  return entries;
}
