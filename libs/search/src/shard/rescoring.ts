import { shortestFloat } from '#mapping';
import { type Explanation, placeOfRow, type Weight } from '#query';
import type { Hit, SegmentView } from '#segments';
import type { Rescore } from '../request/rescore';
import { BY_RELEVANCE } from '../request/sort-clauses';
import { compareCandidates } from '../sort/candidate';
import type { Located } from '../sort/sorter';
import type { ShardContext } from './shard-context';

const COMBINATIONS: Record<Rescore['scoreMode'], (first: number, second: number) => number> = {
  total: (first, second) => first + second,
  multiply: (first, second) => first * second,
  avg: (first, second) => (first + second) / 2,
  max: Math.max,
  min: Math.min,
};

/** One step of `rescore`, bound to a shard. */
export class Rescorer {
  private constructor(
    private readonly step: Rescore,
    private readonly weight: Weight,
  ) {}

  static async bind(context: ShardContext, step: Rescore): Promise<Rescorer> {
    return new Rescorer(step, await context.weigh(step.query));
  }

  /** Takes and gives a shard's best matches, best first. */
  async rescore(top: Located[]): Promise<Located[]> {
    const seconds = await this.scoresOf(top.slice(0, this.step.windowSize));
    const rescored = top.map((located, place) => {
      const { candidate } = located;
      const score = this.combine(candidate.score!, seconds.get(located));
      const steps = [...(candidate.rescored ?? []), place < this.step.windowSize];
      return { ...located, candidate: { ...candidate, score, values: [score], rescored: steps } };
    });
    return rescored.sort((a, b) => compareCandidates(BY_RELEVANCE, a.candidate, b.candidate));
  }

  async explain({ segment, row }: Hit, first: Explanation, wasInWindow: boolean): Promise<Explanation> {
    const second = wasInWindow ? await this.weight.explain(segment, row) : undefined;
    const { scoreMode, queryWeight, rescoreQueryWeight } = this.step;
    return {
      value: shortestFloat(this.combine(first.value, second?.value)),
      description: `rescored: [${scoreMode}] with the weights ${queryWeight} and ${rescoreQueryWeight}, of:`,
      details: second ? [first, second] : [first],
    };
  }

  private combine(first: number, second: number | undefined): number {
    const { queryWeight, rescoreQueryWeight, scoreMode } = this.step;
    const weighted = Math.fround(first * queryWeight);
    if (second === undefined) return weighted;
    return Math.fround(COMBINATIONS[scoreMode](weighted, Math.fround(second * rescoreQueryWeight)));
  }

  private async scoresOf(window: Located[]): Promise<Map<Located, number>> {
    const found = new Map<Located, number>();
    for (const segment of new Set<SegmentView>(window.map((located) => located.segment))) {
      const members = window.filter((located) => located.segment === segment);
      const within = Int32Array.from(members, ({ row }) => row).sort();
      const { rows, scores } = await this.weight.matches(segment, { scores: true, within });
      for (const located of members) {
        const place = placeOfRow(rows, located.row);
        if (place >= 0) found.set(located, scores![place]);
      }
    }
    return found;
  }
}
