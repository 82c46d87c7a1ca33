import type { SegmentView, TermDictionary } from '#segments';
import type { Checkpoint } from '../checkpoint';
import { rowsWithMarkedOrdinal } from '../columns/column-scans';
import type { Query, ShardSearch, Weight } from '../query';
import { RowBits } from '../rows/row-bits';
import { intersectRows, maskRows, NO_ROWS } from '../rows/row-sets';
import { ConstantWeight, type RowSelector } from '../scoring/constant-weight';
import type { SoughtText } from '../sought-text';
import type { TermField } from './term-field';
import { findTerms, fitsPattern, ordinalBounds, type TermPattern } from './term-pattern';

/** Reading one term's postings costs about as much as testing this many rows of a column. */
const ROWS_PER_POSTINGS_READ = 500;

/** Up to this many terms, a set's cost is counted from their postings. A larger set is taken to be dear. */
const MAX_COUNTED_TERMS = 16;

/** Looking one term up costs about as much as reading this many in order. */
const TERMS_PER_LOOKUP = 16;

type StoredField = Pick<TermField, 'name' | 'storage'>;

/** The rows that hold any term of a list or a pattern, all with the same score. */
export class TermSetQuery implements Query {
  constructor(
    private readonly field: StoredField,
    private readonly terms: string[] | TermPattern,
  ) {}

  async weight({ checkpoint }: ShardSearch, boost = 1): Promise<Weight> {
    return new ConstantWeight(this, boost, new TermSetSelector(this.field, this.terms, checkpoint));
  }

  describe(): string {
    const { field, terms } = this;
    if (!Array.isArray(terms)) return `${field.name}:${terms.description}`;
    return terms.length === 1 ? `${field.name}:${terms[0]}` : `${field.name}:(${terms.join(' ')})`;
  }

  sought(): SoughtText[] {
    const { terms } = this;
    const place = { field: this.field.name, boost: 1 };
    if (Array.isArray(terms)) return terms.map((term) => ({ ...place, kind: 'term', term }));
    return [
      {
        ...place,
        kind: 'predicate',
        description: terms.description,
        test: (term) => fitsPattern(terms, term),
      },
    ];
  }
}

export function idsQuery(ids: string[]): Query {
  return new TermSetQuery({ name: '_id', storage: 'keyword' }, ids);
}

class TermSetSelector implements RowSelector {
  private readonly ordinals = new Map<SegmentView, number[]>();
  private readonly unions = new Map<SegmentView, Int32Array>();
  private wanted?: Set<string>;

  constructor(
    private readonly field: StoredField,
    private readonly terms: string[] | TermPattern,
    private readonly checkpoint: Checkpoint,
  ) {}

  async rows(segment: SegmentView, within?: Int32Array): Promise<Int32Array> {
    const dictionary = await segment.terms(this.field.name);
    if (!dictionary) return NO_ROWS;
    const ordinals = await this.ordinalsIn(segment, dictionary);
    const scanIsCheaper =
      (ordinals.length - 1) * ROWS_PER_POSTINGS_READ > (within?.length ?? segment.rowCount);
    const column =
      scanIsCheaper && this.field.storage === 'keyword' && (await segment.ordinals(this.field.name));
    if (column) {
      const marks = new Uint8Array(dictionary.size);
      for (const ordinal of ordinals) marks[ordinal] = 1;
      return rowsWithMarkedOrdinal(column, within ?? (await segment.roots()), marks);
    }
    const rows = await this.union(segment, dictionary, ordinals);
    return within ? intersectRows(rows, within) : maskRows(rows, segment.visible);
  }

  async cost(segment: SegmentView): Promise<number> {
    const dictionary = await segment.terms(this.field.name);
    if (!dictionary) return 0;
    if (!Array.isArray(this.terms) || this.terms.length > MAX_COUNTED_TERMS) return segment.rowCount;
    return (await this.union(segment, dictionary, await this.ordinalsIn(segment, dictionary))).length;
  }

  private async union(
    segment: SegmentView,
    dictionary: TermDictionary,
    ordinals: number[],
  ): Promise<Int32Array> {
    const rows = this.unions.get(segment) ?? (await this.readUnion(segment, dictionary, ordinals));
    // A pattern may match most of a segment, and a request may hold many patterns.
    if (ordinals.length <= MAX_COUNTED_TERMS) this.unions.set(segment, rows);
    return rows;
  }

  private async readUnion(
    segment: SegmentView,
    dictionary: TermDictionary,
    ordinals: number[],
  ): Promise<Int32Array> {
    if (ordinals.length === 0) return NO_ROWS;
    if (ordinals.length === 1) return (await dictionary.postings(ordinals[0])).rows;
    const bits = new RowBits(segment.rowCount);
    for (const ordinal of ordinals) {
      bits.add((await dictionary.postings(ordinal)).rows);
      await this.checkpoint.pause();
    }
    return bits.rows();
  }

  private async ordinalsIn(segment: SegmentView, dictionary: TermDictionary): Promise<number[]> {
    const ordinals = this.ordinals.get(segment) ?? (await this.findOrdinals(dictionary));
    this.ordinals.set(segment, ordinals);
    return ordinals;
  }

  private async findOrdinals(dictionary: TermDictionary): Promise<number[]> {
    const { terms } = this;
    if (!Array.isArray(terms)) return this.ordinalsOfPattern(dictionary, terms);
    if (terms.length > MAX_COUNTED_TERMS && terms.length * TERMS_PER_LOOKUP > dictionary.size) {
      const wanted = (this.wanted ??= new Set(terms));
      return this.ordinalsOfPattern(dictionary, { description: '', test: (term) => wanted.has(term) });
    }
    const ordinals: number[] = [];
    for (const term of terms) {
      const ordinal = await dictionary.find(term);
      if (ordinal >= 0) ordinals.push(ordinal);
      await this.checkpoint.pause();
    }
    return ordinals;
  }

  private async ordinalsOfPattern(dictionary: TermDictionary, pattern: TermPattern): Promise<number[]> {
    const ordinals: number[] = [];
    if (pattern.test) {
      for await (const batch of findTerms(dictionary, pattern, this.checkpoint)) {
        for (const { ordinal } of batch) ordinals.push(ordinal);
      }
    } else {
      const [start, end] = await ordinalBounds(dictionary, pattern);
      for (let ordinal = start; ordinal < end; ordinal++) ordinals.push(ordinal);
    }
    return ordinals;
  }
}
