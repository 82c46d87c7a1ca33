import type { Postings, SegmentView } from '#segments';
import type { Checkpoint } from '../checkpoint';
import { BooleanQuery } from '../compound/boolean-query';
import { checkClauseCount, MAX_CLAUSES, MAX_PHRASE_REPEATS } from '../limits';
import type { MatchOptions, Query, ShardSearch, Weight } from '../query';
import { queryError } from '../query-error';
import { intersectRows, maskRows, NO_ROWS } from '../rows/row-sets';
import { FrequencyWeight, type Occurrences, type OccurrenceSource } from '../scoring/frequency-weight';
import type { PhraseSlot, SoughtText } from '../sought-text';
import { expandPattern } from '../terms/term-expansion';
import type { TermField } from '../terms/term-field';
import { prefixPattern } from '../terms/term-pattern';
import { TermQuery } from '../terms/term-query';
import { TermReader } from '../terms/term-reader';
import { exactFrequencies } from './exact-phrase';
import { SloppyPhrase } from './sloppy-phrase';
import { locateSlot, rowsOfSlot, type SlotPositions } from './slot-positions';

/** Work on a sloppy phrase between two checkpoints, where a row costs the square of the phrase's length. */
const WORK_PER_PAUSE = 1024;

/** Terms in order, each up to `slop` moves from its place. A prefix slot stands for `maxExpansions` terms at most. */
export class PhraseQuery implements Query {
  constructor(
    readonly field: TermField,
    private readonly slots: PhraseSlot[],
    private readonly slop = 0,
    private readonly maxExpansions = 0,
  ) {
    checkClauseCount(slots.length);
    if (slop > 0) checkRepeats(slots);
  }

  async weight(search: ShardSearch, boost = 1): Promise<Weight> {
    const { slots } = await this.expand(search);
    if (slots.length > 1) {
      return new FrequencyWeight(
        this,
        search,
        boost,
        new Phrase(search, this.field.name, slots, this.slop),
      ).prepared();
    }
    const should = slots[0].terms.map((term) => new TermQuery(this.field, term));
    return new BooleanQuery({ should }).weight(search, boost);
  }

  async expand(search: ShardSearch): Promise<PhraseQuery> {
    const slots: PhraseSlot[] = [];
    for (const slot of this.slots) slots.push(slot.prefix ? await this.expandSlot(search, slot) : slot);
    return new PhraseQuery(this.field, slots, this.slop);
  }

  describe(): string {
    const words = this.slots.map(({ terms, prefix, position }, i) => {
      const gaps = '? '.repeat(i === 0 ? 0 : Math.max(0, position - this.slots[i - 1].position - 1));
      const choices = terms.map((term) => (prefix ? `${term}*` : term)).join(' ');
      return gaps + (terms.length === 1 ? choices : `(${choices})`);
    });
    return `${this.field.name}:"${words.join(' ')}"${this.slop > 0 ? `~${this.slop}` : ''}`;
  }

  sought(): SoughtText[] {
    return [{ kind: 'phrase', field: this.field.name, boost: 1, slots: this.slots, slop: this.slop }];
  }

  private async expandSlot(search: ShardSearch, slot: PhraseSlot): Promise<PhraseSlot> {
    const terms = new Set<string>();
    const limit = Math.min(Math.max(this.maxExpansions, 1), MAX_CLAUSES + 1);
    for (const prefix of slot.terms) {
      for (const term of await expandPattern(search, this.field.name, prefixPattern(prefix), limit)) {
        if (terms.size < limit) terms.add(term);
      }
    }
    checkClauseCount(terms.size);
    return { position: slot.position, terms: [...terms] };
  }
}

class Phrase implements OccurrenceSource {
  private readonly readers: TermReader[][];
  private readonly checkpoint: Checkpoint;

  constructor(
    search: ShardSearch,
    field: string,
    private readonly slots: PhraseSlot[],
    private readonly slop: number,
  ) {
    this.checkpoint = search.checkpoint;
    const shared = new Map<string, TermReader>();
    this.readers = slots.map(({ terms }) =>
      terms.map((term) => {
        const reader = shared.get(term) ?? new TermReader(search, field, term, true);
        shared.set(term, reader);
        return reader;
      }),
    );
  }

  async occurrences(segment: SegmentView, { within }: MatchOptions): Promise<Occurrences> {
    const postings = await this.postings(segment);
    const [rarest, ...others] = postings
      .map((terms) => rowsOfSlot(terms, segment.rowCount))
      .sort((a, b) => a.length - b.length);
    const visible = within ? intersectRows(rarest, within) : maskRows(rarest, segment.visible);
    const candidates = others.reduce((rows, slotRows) => intersectRows(rows, slotRows), visible);
    if (candidates.length === 0) return { rows: NO_ROWS };
    const located = postings.map((terms, i) => locateSlot(terms, this.slots[i].position, candidates));
    return dropMisses(candidates, await this.frequencies(located, candidates.length));
  }

  async cost(segment: SegmentView): Promise<number> {
    const postings = await this.postings(segment);
    return Math.min(...postings.map((terms) => terms.reduce((sum, { rows }) => sum + rows.length, 0)));
  }

  async rowCounts(): Promise<number[]> {
    const counts = await Promise.all(this.readers.flat().map((reader) => reader.rowCount()));
    return counts.filter((count) => count > 0);
  }

  private async postings(segment: SegmentView): Promise<Postings[][]> {
    const slots: Postings[][] = [];
    for (const readers of this.readers) {
      slots.push(await Promise.all(readers.map((reader) => reader.postings(segment))));
      await this.checkpoint.pause();
    }
    return slots;
  }

  private async frequencies(located: SlotPositions[], candidateCount: number): Promise<Float32Array> {
    if (this.slop === 0) return exactFrequencies(located, candidateCount);
    const phrase = new SloppyPhrase(
      located,
      this.slots.map(({ terms }) => terms),
      this.slop,
    );
    const frequencies = new Float32Array(candidateCount);
    const rowsPerPause = Math.ceil(WORK_PER_PAUSE / located.length ** 2);
    for (let i = 0; i < candidateCount; i++) {
      frequencies[i] = phrase.frequency(i);
      if (i % rowsPerPause === 0) await this.checkpoint.pause();
    }
    return frequencies;
  }
}

function checkRepeats(slots: PhraseSlot[]): void {
  const counts = new Map<string, number>();
  for (const term of slots.flatMap(({ terms }) => terms)) counts.set(term, (counts.get(term) ?? 0) + 1);
  for (const [term, count] of counts) {
    if (count <= MAX_PHRASE_REPEATS) continue;
    throw queryError(
      `a phrase with slop has [${term}] ${count} times, past the limit [max_phrase_repeats] of ${MAX_PHRASE_REPEATS}`,
    );
  }
}

function dropMisses(candidates: Int32Array, frequencies: Float32Array): Occurrences {
  const rows = new Int32Array(candidates.length);
  let count = 0;
  for (let i = 0; i < candidates.length; i++) {
    if (frequencies[i] === 0) continue;
    rows[count] = candidates[i];
    frequencies[count++] = frequencies[i];
  }
  return { rows: rows.subarray(0, count), frequencies: frequencies.subarray(0, count) };
}
