import type { Long } from '#json';
import type { NumberColumn, SegmentView } from '#segments';
import type { NumberBounds, Query, ShardSearch, Weight } from '../query';
import { NO_ROWS } from '../rows/row-sets';
import { ConstantWeight } from '../scoring/constant-weight';
import { rowsBetween, rowsWhere, rowsWithValue } from './column-scans';
import { exactValue } from './exact-value';

/** The rows with a stored number from `min` to `max`, both inclusive. */
export class NumberRangeQuery implements Query {
  constructor(
    private readonly field: string,
    private readonly min: Long,
    private readonly max: Long,
  ) {}

  async weight(_search: ShardSearch, boost = 1): Promise<Weight> {
    return new ConstantWeight(this, boost, {
      rows: (segment, within) => this.rows(segment, within),
      cost: async (segment) => (this.overlaps(segment) ? segment.rowCount : 0),
    });
  }

  rulesOut(segment: NumberBounds): boolean {
    return !this.overlaps(segment);
  }

  describe(): string {
    const [min, max] = [this.min, this.max].map((bound) =>
      Math.abs(Number(bound)) === Infinity ? '*' : bound,
    );
    return `${this.field}:[${min} TO ${max}]`;
  }

  async rows(segment: SegmentView, within?: Int32Array): Promise<Int32Array> {
    const { field, min, max } = this;
    const column = this.overlaps(segment) && (await segment.numbers(field));
    if (!column) return NO_ROWS;
    const candidates = within ?? (await segment.roots());
    const bounds = segment.range(field);
    if (bounds && Number(min) < bounds.min && bounds.max < Number(max))
      return rowsWithValue(column, candidates);
    // Rounding keeps order, so the doubles lose no match, and only those that they find need an exact look.
    const rows = rowsBetween(column, candidates, Number(min), Number(max));
    if (!column.residuals && typeof min === 'number' && typeof max === 'number') return rows;
    return rowsWhere(column, rows, (place) => {
      const value = valueAt(column, place);
      return value >= min && value <= max;
    });
  }

  private overlaps(segment: NumberBounds): boolean {
    const bounds = segment.range(this.field);
    return bounds !== undefined && Number(this.min) <= bounds.max && Number(this.max) >= bounds.min;
  }
}

/** The rows with any of some stored numbers, of which there is at least one. */
export class NumberSetQuery implements Query {
  constructor(
    private readonly field: string,
    private readonly values: Long[],
  ) {}

  async weight(_search: ShardSearch, boost = 1): Promise<Weight> {
    const wanted = new Set(this.values.map(canonical));
    const min = this.values.reduce((a, b) => (b < a ? b : a));
    const max = this.values.reduce((a, b) => (b > a ? b : a));
    const span = new NumberRangeQuery(this.field, min, max);
    return new ConstantWeight(this, boost, {
      rows: async (segment, within) => {
        const rows = await span.rows(segment, within);
        const column = rows.length > 0 && (await segment.numbers(this.field));
        return column
          ? rowsWhere(column, rows, (place) => wanted.has(canonical(valueAt(column, place))))
          : NO_ROWS;
      },
    });
  }

  describe(): string {
    return `${this.field}:{${this.values.join(' ')}}`;
  }
}

function valueAt({ values, residuals }: NumberColumn, place: number): Long {
  return residuals ? exactValue(values[place], residuals[place]) : values[place];
}

/** A large integer that a double holds exactly may come as either type; as a key it must be one. */
function canonical(value: Long): Long {
  return typeof value === 'bigint' && BigInt(Number(value)) === value ? Number(value) : value;
}
