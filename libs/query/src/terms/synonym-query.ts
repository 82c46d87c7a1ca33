import type { SegmentView } from '#segments';
import type { MatchOptions, Query, ShardSearch, Weight } from '../query';
import { RowTally } from '../rows/row-tally';
import { FrequencyWeight, type Occurrences, type OccurrenceSource } from '../scoring/frequency-weight';
import type { SoughtText } from '../sought-text';
import type { TermField } from './term-field';
import { TermReader } from './term-reader';

/** Terms of one position, scored as if they were one term that is as common as the commonest of them. */
export class SynonymQuery implements Query {
  constructor(
    readonly field: TermField,
    private readonly terms: string[],
  ) {}

  async weight(search: ShardSearch, boost = 1): Promise<Weight> {
    const readers = this.terms.map((term) => new TermReader(search, this.field.name, term));
    return new FrequencyWeight(this, search, boost, new Synonyms(readers)).prepared();
  }

  describe(): string {
    return `Synonym(${this.terms.map((term) => `${this.field.name}:${term}`).join(' ')})`;
  }

  sought(): SoughtText[] {
    return this.terms.map((term) => ({ kind: 'term', field: this.field.name, boost: 1, term }));
  }
}

class Synonyms implements OccurrenceSource {
  constructor(private readonly readers: TermReader[]) {}

  async occurrences(segment: SegmentView, options: MatchOptions): Promise<Occurrences> {
    const tally = new RowTally(segment.rowCount, { sums: true });
    for (const reader of this.readers) {
      const { rows, frequencies } = await reader.occurrences(segment, options);
      tally.add({
        rows,
        scores: frequencies ? new Float32Array(frequencies) : new Float32Array(rows.length).fill(1),
      });
    }
    const { rows, sums } = tally.finish();
    return { rows, frequencies: sums };
  }

  async cost(segment: SegmentView): Promise<number> {
    const costs = await Promise.all(this.readers.map((reader) => reader.cost(segment)));
    return costs.reduce((sum, cost) => sum + cost, 0);
  }

  async rowCounts(): Promise<number[]> {
    return [Math.max(...(await Promise.all(this.readers.map((reader) => reader.rowCount()))))];
  }
}
