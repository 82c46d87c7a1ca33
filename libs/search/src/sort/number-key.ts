import type { SegmentMatches } from '#aggregations';
import type { JsonValue, Long } from '#json';
import { type FieldType, shortestFloat, type ValueFormat } from '#mapping';
import { exactValue } from '#query';
import type { SortClause, SortMode } from '../request/sort-clauses';
import type { ShardContext } from '../shard/shard-context';
import type { SortValue } from './candidate';
import { pointOfNumber, readNumber } from './exact-numbers';
import type { MatchValues, ValuesReader } from './match-values';
import { type NumberScale, scaleOf } from './number-scales';
import { indexOfPlace, type Point, type SegmentKey, type SortKey, type SortKind } from './sort-key';
import { combine } from './sort-modes';

/** Sorts by a number, a date or a boolean. */
export class NumberKey implements SortKey {
  readonly kind: SortKind;
  private readonly scale: NumberScale;
  private readonly format: ValueFormat;
  private readonly mode: SortMode;
  /** What a document with no value is sorted by. */
  private readonly missing: Long;

  constructor(
    private readonly context: ShardContext,
    private readonly field: FieldType,
    private readonly clause: SortClause,
    private readonly readValues: ValuesReader,
  ) {
    this.scale = scaleOf(field, clause.numericType);
    this.kind = this.scale.field.type === 'unsigned_long' ? 'unsigned_long' : 'number';
    const { format } = clause;
    this.format = format === undefined ? this.scale.field.sortFormat() : this.scale.field.format({ format });
    this.mode = clause.mode ?? (clause.descending ? 'max' : 'min');
    this.missing = clause.missing === undefined ? this.endOfScale() : this.readMissing(clause.missing);
  }

  async forSegment(matches: SegmentMatches): Promise<SegmentKey> {
    const column = await matches.segment.numbers(this.field.name);
    const found = column && (await this.readValues(matches, column));
    const isReady = found && !found.starts && !this.scale.convert;
    const { values, residuals, rows } = isReady ? found : this.pick(found, matches.rows.length);
    return {
      values,
      residuals,
      rows,
      valueAt: (place) => {
        const at = indexOfPlace({ rows }, place);
        if (this.scale.precision === 'integer') return exactValue(values[at], residuals?.[at]);
        return this.scale.precision === 'float' ? shortestFloat(values[at]) : values[at];
      },
      pointOf: (value) => this.pointOf(value as Long),
    };
  }

  read(json: JsonValue): Long {
    if (json === null) return this.missing;
    const { family } = this.scale.field;
    const isPlain = (family === 'integer' || family === 'decimal') && this.clause.format === undefined;
    if (isPlain || typeof json === 'number' || typeof json === 'bigint')
      return readNumber(json, `a sort value for [${this.clause.field}]`);
    // Clients whose numbers have 53 bits send the ends of the scale back as text.
    if (json === String(this.endOfScale())) return this.endOfScale();
    return this.format.read(json, { now: this.context.nowMicros }) as Long;
  }

  show(value: SortValue): JsonValue {
    const isFormatted = this.clause.format !== undefined && value !== this.endOfScale();
    return isFormatted ? this.format.show(value as Long) : value;
  }

  private endOfScale(): Long {
    return this.clause.descending === Boolean(this.clause.missingFirst)
      ? this.scale.highest
      : this.scale.lowest;
  }

  private readMissing(json: JsonValue): Long {
    const isCount = typeof json === 'string' && /^-?\d+$/.test(json);
    const value = isCount ? readNumber(json, '[missing]') : this.read(json);
    const { precision, lowest, highest } = this.scale;
    if (precision !== 'integer') return precision === 'float' ? Math.fround(Number(value)) : Number(value);
    if (value < lowest || value > highest) return value < lowest ? lowest : highest;
    return typeof value === 'number' ? Math.trunc(value) : value;
  }

  private pointOf(value: Long): Point {
    if (this.scale.precision !== 'float') return pointOfNumber(value);
    // A float is shown as its shortest decimal, and is compared as that with the doubles of other indices.
    const float = Math.fround(Number(value));
    return { value: float, residual: float === value ? 0 : Math.sign(Number(value) - shortestFloat(float)) };
  }

  /** Works out the one number of each match. */
  private pick(found: MatchValues | undefined, count: number): MatchValues {
    const missing = pointOfNumber(this.missing);
    const values = new Float64Array(count).fill(missing.value);
    const residuals = new Int16Array(count).fill(missing.residual);
    if (!found) return { values, residuals };
    const { starts } = found;
    const { mode, scale } = this;
    for (let place = 0; place < count; place++) {
      const at = indexOfPlace(found, place);
      const start = starts ? starts[at] : at;
      const end = starts ? starts[at + 1] : at + 1;
      if (start === end) continue;
      if (!scale.convert && (mode === 'min' || mode === 'max' || end - start === 1)) {
        const index = mode === 'max' ? end - 1 : start;
        values[place] = found.values[index];
        residuals[place] = found.residuals ? found.residuals[index] : 0;
      } else {
        const point = pointOfNumber(combine(this.exactValues(found, start, end), mode, scale));
        values[place] = point.value;
        residuals[place] = point.residual;
      }
    }
    return { values, residuals };
  }

  private exactValues({ values, residuals }: MatchValues, start: number, end: number): Long[] {
    const exact: Long[] = [];
    for (let i = start; i < end; i++) {
      const stored = this.field.family === 'decimal' ? values[i] : exactValue(values[i], residuals?.[i]);
      exact.push(this.scale.convert ? this.scale.convert(stored) : stored);
    }
    return exact;
  }
}
