import { ordinalsOf, type SegmentMatches } from '#aggregations';
import { illegalArgument } from '#errors';
import type { JsonValue } from '#json';
import type { FieldType, ValueFormat } from '#mapping';
import { isScalar } from '#query';
import { compareTerms, type TermDictionary } from '#segments';
import type { SortClause } from '../request/sort-clauses';
import type { ShardContext } from '../shard/shard-context';
import type { SortValue } from './candidate';
import type { MatchValues, ValuesReader } from './match-values';
import { indexOfPlace, type Point, type SegmentKey, type SortKey } from './sort-key';

/** Sorts by a keyword. Within a segment it compares ordinals, and a term that the segment lacks lies between two. */
export class TermKey implements SortKey {
  readonly kind = 'term';
  private readonly format: ValueFormat;
  /** The term of a document that has none in the segment. */
  private readonly fallback: string | null;
  private readonly pointOfNull: Point;

  constructor(
    private readonly context: ShardContext,
    private readonly field: FieldType,
    private readonly clause: SortClause,
    private readonly readValues: ValuesReader,
  ) {
    if (clause.mode && clause.mode !== 'min' && clause.mode !== 'max') {
      throw context.error(
        `the sort mode [${clause.mode}] needs a number field, and [${clause.field}] is not one`,
      );
    }
    this.format = field.format({ format: clause.format });
    this.fallback = context.constantOf(field) ?? this.read(clause.missing ?? null);
    this.pointOfNull = {
      value: clause.descending === Boolean(clause.missingFirst) ? Infinity : -Infinity,
      residual: 0,
    };
  }

  async forSegment(matches: SegmentMatches): Promise<SegmentKey> {
    const column = await ordinalsOf(matches.segment, this.field);
    const terms = column && (await matches.segment.terms(this.field.name));
    const missing = (await this.pointOf(terms, this.fallback)).value;
    const found = column && (await this.readValues(matches, column));
    const { values, rows } = found && !found.starts ? found : this.pick(found, matches.rows.length, missing);
    return {
      values,
      residuals: undefined,
      rows,
      valueAt: (place) => {
        const ordinal = values[indexOfPlace({ rows }, place)];
        return ordinal === missing ? this.fallback : terms!.term(ordinal);
      },
      pointOf: (value) => this.pointOf(terms, value),
    };
  }

  read(json: JsonValue): string | null {
    if (json === null) return null;
    if (!isScalar(json)) throw illegalArgument(`a sort value for [${this.clause.field}] must be a string`);
    return String(this.format.read(String(json), { now: this.context.nowMicros }));
  }

  show(value: SortValue): JsonValue {
    return value === null ? null : this.format.show(value);
  }

  private pick(found: MatchValues | undefined, count: number, missing: number): MatchValues {
    const values = new Float64Array(count).fill(missing);
    if (!found?.starts) return { values };
    const { starts } = found;
    const takesLast = this.clause.mode ? this.clause.mode === 'max' : this.clause.descending;
    for (let place = 0; place < count; place++) {
      const at = indexOfPlace(found, place);
      if (starts[at] < starts[at + 1])
        values[place] = found.values[takesLast ? starts[at + 1] - 1 : starts[at]];
    }
    return { values };
  }

  private async pointOf(terms: TermDictionary | undefined, value: SortValue): Promise<Point> {
    if (value === null) return this.pointOfNull;
    const term = String(value);
    const ordinal = terms ? await terms.find(term) : -1;
    if (ordinal >= 0) return { value: ordinal, residual: 0 };
    // The fallback may lie in the same gap between two ordinals.
    const residual = this.fallback === null ? 0 : Math.sign(compareTerms(term, this.fallback));
    return { value: (terms ? await terms.ceiling(term) : 0) - 0.5, residual };
  }
}
