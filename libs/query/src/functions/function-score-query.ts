import { illegalArgument } from '#errors';
import type { SegmentView } from '#segments';
import type { Checkpoint } from '../checkpoint';
import { weighEach } from '../compound/clauses';
import { describeQuery } from '../description';
import { explanation, scoreOfRow } from '../explanation';
import type { Explanation, Matches, MatchOptions, Query, ShardSearch, Weight } from '../query';
import { narrowMatches } from '../rows/matches';
import { commonPlaces } from '../rows/row-sets';
import { soughtBy, type SoughtText } from '../sought-text';
import type { RowFunction, ScoreFunction } from './score-function';

type Fold = (before: number, next: number) => number;
const add: Fold = (before, next) => before + next;
const multiply: Fold = (before, next) => before * next;

/** How the functions that apply to a row are combined. `avg` is then divided by their weights. */
export const SCORE_MODES = {
  multiply,
  sum: add,
  avg: add,
  first: ((before) => before) as Fold,
  max: Math.max,
  min: Math.min,
};

/** How the query's score and the functions' are combined. */
export const BOOST_MODES = {
  multiply,
  replace: ((_score, factor) => factor) as Fold,
  sum: add,
  avg: ((score, factor) => (score + factor) / 2) as Fold,
  max: Math.max,
  min: Math.min,
};

export interface WeightedFunction {
  filter: Query;
  /** Without it the value is the weight alone. */
  function?: ScoreFunction;
  weight: number;
}

export interface FunctionScoreOptions {
  functions: WeightedFunction[];
  scoreMode: keyof typeof SCORE_MODES;
  boostMode: keyof typeof BOOST_MODES;
  maxBoost: number;
  minScore?: number;
}

/** The matches of a query, scored anew by functions of their fields. */
export class FunctionScoreQuery implements Query {
  readonly children: Query[];

  constructor(
    private readonly query: Query,
    private readonly options: FunctionScoreOptions,
  ) {
    this.children = [query, ...options.functions.map(({ filter }) => filter)];
  }

  async weight(search: ShardSearch, boost = 1): Promise<Weight> {
    const filters = await weighEach(this.children.slice(1), search);
    return new FunctionScoreWeight(
      await this.query.weight(search, boost),
      filters,
      this.options,
      search.checkpoint,
    );
  }

  describe(show = describeQuery): string {
    const functions = this.options.functions.map((one) => `${show(one.filter)}: ${describeFunction(one)}`);
    return `FunctionScore(${show(this.query)}, [${functions.join(', ')}])`;
  }

  sought(): SoughtText[] {
    return soughtBy(this.query);
  }
}

function describeFunction({ function: scoring, weight }: WeightedFunction): string {
  return scoring ? `${weight} * ${scoring.description}` : `weight ${weight}`;
}

class FunctionScoreWeight implements Weight {
  private readonly bound = new Map<SegmentView, (RowFunction | undefined)[]>();

  constructor(
    private readonly query: Weight,
    private readonly filters: Weight[],
    private readonly options: FunctionScoreOptions,
    private readonly checkpoint: Checkpoint,
  ) {}

  async matches(segment: SegmentView, { scores: wanted, within }: MatchOptions): Promise<Matches> {
    const { minScore, boostMode, maxBoost, functions } = this.options;
    const found = await this.query.matches(segment, { scores: wanted || minScore !== undefined, within });
    if (!found.scores || found.rows.length === 0) return found;
    const { rows } = found;
    const factors = functions.length > 0 && (await this.factors(segment, rows));
    const scores = factors
      ? found.scores.map((score, i) => BOOST_MODES[boostMode](score, Math.min(factors[i], maxBoost)))
      : found.scores;
    const invalid = scores.find((score) => !(score >= 0 && score < Infinity));
    if (invalid !== undefined) {
      throw illegalArgument(
        `[function_score] gave a score of ${invalid}; scores must be finite and not negative`,
      );
    }
    if (minScore === undefined) return { rows, scores };
    return narrowMatches(
      { rows, scores },
      rows.filter((_, i) => scores[i] >= Math.fround(minScore)),
    );
  }

  cost(segment: SegmentView): Promise<number> {
    return this.query.cost(segment);
  }

  async explain(segment: SegmentView, row: number): Promise<Explanation | undefined> {
    const score = await scoreOfRow(this, segment, row);
    const query = await this.query.explain(segment, row);
    if (score === undefined || !query) return undefined;
    const { functions, scoreMode, boostMode } = this.options;
    const bound = await this.bind(segment);
    const details: Explanation[] = [];
    for (const [i, one] of functions.entries()) {
      if (await this.filters[i].explain(segment, row))
        details.push(explanation(one.weight * (bound[i]?.(row) ?? 1), describeFunction(one)));
    }
    const [factor] = await this.factors(segment, Int32Array.of(row));
    return explanation(score, `function score, boost mode [${boostMode}] of:`, [
      query,
      explanation(factor, `score mode [${scoreMode}] of:`, details),
    ]);
  }

  /** The combined functions of each row: 1 where none applies. */
  private async factors(segment: SegmentView, rows: Int32Array): Promise<Float64Array> {
    const { functions, scoreMode } = this.options;
    const bound = await this.bind(segment);
    const factors = new Float64Array(rows.length);
    const weights = new Float64Array(rows.length);
    const applied = new Uint8Array(rows.length);
    for (const [i, { weight }] of functions.entries()) {
      const filtered = await this.filters[i].matches(segment, { scores: false, within: rows });
      for (const place of commonPlaces(rows, filtered.rows)) {
        if (applied[place] && scoreMode === 'first') continue;
        const value = weight * (bound[i]?.(rows[place]) ?? 1);
        factors[place] = applied[place] ? SCORE_MODES[scoreMode](factors[place], value) : value;
        weights[place] += weight;
        applied[place] = 1;
      }
      await this.checkpoint.pause();
    }
    const isWeighted = scoreMode === 'sum' || scoreMode === 'avg';
    return factors.map((factor, i) => {
      if (!applied[i] || (isWeighted && weights[i] === 0)) return 1;
      return scoreMode === 'avg' ? factor / weights[i] : factor;
    });
  }

  private async bind(segment: SegmentView): Promise<(RowFunction | undefined)[]> {
    const bound =
      this.bound.get(segment) ??
      (await Promise.all(this.options.functions.map(async (one) => one.function?.bind(segment))));
    this.bound.set(segment, bound);
    return bound;
  }
}
