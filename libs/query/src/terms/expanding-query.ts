import { BooleanQuery } from '../compound/boolean-query';
import { boosted } from '../compound/boost-query';
import { ConstantScoreQuery } from '../compound/constant-score-query';
import { checkClauseCount, MAX_CLAUSES } from '../limits';
import type { Query, ShardSearch, Weight } from '../query';
import type { SoughtText } from '../sought-text';
import { expandPattern, type RankedPattern } from './term-expansion';
import type { TermField } from './term-field';
import { TermQuery } from './term-query';
import { TermReader } from './term-reader';
import { TermSetQuery } from './term-set-query';

/** How the terms of a pattern are scored, each times its rank. */
export interface Expansion {
  /** `own`: as a term query. `blended`: the same, but each as common as the commonest. `rank`: by rank alone. */
  scoring: 'own' | 'blended' | 'rank';
  /** Keeps this many of the best terms. Without it, more than `MAX_CLAUSES` terms are an error. */
  size?: number;
}

/** A pattern that becomes a disjunction of the shard's terms that fit it. */
export class ExpandingQuery implements Query {
  constructor(
    private readonly field: TermField,
    private readonly pattern: RankedPattern,
    private readonly expansion: Expansion,
  ) {}

  async weight(search: ShardSearch, boost = 1): Promise<Weight> {
    return (await this.expand(search)).weight(search, boost);
  }

  async expand(search: ShardSearch): Promise<Query> {
    const { field, pattern } = this;
    const { scoring, size } = this.expansion;
    const limit = size === undefined ? MAX_CLAUSES + 1 : Math.min(size, MAX_CLAUSES);
    const terms = await expandPattern(search, field.name, pattern, limit);
    checkClauseCount(terms.length);
    const rowCount = scoring === 'blended' ? await this.highestRowCount(search, terms) : undefined;
    const should = terms.map((term) => {
      const query = new TermQuery(field, term, rowCount);
      return boosted(
        scoring === 'rank' ? new ConstantScoreQuery(query) : query,
        Math.max(0, pattern.rank?.(term) ?? 1),
      );
    });
    return new BooleanQuery({ should });
  }

  describe(): string {
    return `${this.field.name}:${this.pattern.description}`;
  }

  sought(): SoughtText[] {
    return new TermSetQuery(this.field, this.pattern).sought();
  }

  private async highestRowCount(search: ShardSearch, terms: string[]): Promise<number> {
    let highest = 0;
    for (const term of terms)
      highest = Math.max(highest, await new TermReader(search, this.field.name, term).rowCount());
    return highest;
  }
}
