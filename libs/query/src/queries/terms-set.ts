import type { SegmentView } from '#segments';
import { MATCH_NONE } from '../compound/all-or-none';
import { tallyClauses, totalCost, weighEach } from '../compound/clauses';
import { isScalar } from '../dsl/dsl-object';
import { readFieldQuery } from '../dsl/query-body';
import { explainEach, explanation, scoreOfRow } from '../explanation';
import { checkClauseCount } from '../limits';
import type { Query, ShardSearch, Weight } from '../query';
import { queryError } from '../query-error';
import type { QueryReader } from '../query-parser';
import { narrowMatches } from '../rows/matches';
import { NO_ROWS } from '../rows/row-sets';

export const termsSet: QueryReader = (body, parser) =>
  readFieldQuery(body, 'terms_set', undefined, (name, options) => {
    options.refuse('minimum_should_match_script');
    const values = options.list('terms') ?? options.missing('terms');
    if (!values.every(isScalar)) throw options.error('needs [terms] to be strings, numbers or booleans');
    checkClauseCount(values.length);
    const key = 'minimum_should_match_field';
    const minimumName = options.string(key) ?? options.missing(key);
    const field = parser.field(name);
    if (!field) return MATCH_NONE;
    const minimum = parser.field(minimumName)?.type;
    if (minimum?.family !== 'integer')
      throw queryError(`[${key}] must name an integer field, which [${minimumName}] is not`);
    return new TermsSetQuery(
      values.map((value) => field.term(value)),
      minimum.name,
    );
  });

/** The rows that match as many of the clauses as a field of their own says. */
class TermsSetQuery implements Query {
  constructor(
    readonly children: Query[],
    private readonly minimumField: string,
  ) {}

  async weight(search: ShardSearch, boost = 1): Promise<Weight> {
    const clauses = await weighEach(this.children, search, boost);
    const weight: Weight = {
      matches: async (segment, { scores, within }) => {
        const options = { within, sums: scores, counts: true };
        const { rows, sums, counts } = await tallyClauses(clauses, segment, options, search.checkpoint);
        return narrowMatches({ rows, scores: sums }, await this.covered(segment, rows, counts));
      },
      cost: (segment) => totalCost(clauses, segment),
      async explain(segment, row) {
        const score = await scoreOfRow(weight, segment, row);
        return score === undefined
          ? undefined
          : explanation(score, 'sum of:', await explainEach(clauses, segment, row));
      },
    };
    return weight;
  }

  describe(): string {
    return `(${this.children.map((query) => query.describe()).join(' ')})~${this.minimumField}`;
  }

  private async covered(segment: SegmentView, rows: Int32Array, counts?: Float32Array): Promise<Int32Array> {
    const column = await segment.numbers(this.minimumField);
    if (!column || !counts) return NO_ROWS;
    const { starts, values } = column;
    return rows.filter(
      (row, i) => (!starts || starts[row + 1] > starts[row]) && counts[i] >= values[starts?.[row] ?? row],
    );
  }
}
