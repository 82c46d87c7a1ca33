import { BuiltIn } from '../built-in-fields';
import { avalanche } from '../bytes/avalanche';
import type { Segment } from '../segment';
import type { NumberColumn, OrdinalColumn, Postings, TermDictionary } from '../segment-fields';
import { corruption } from '../storage/byte-source';
import { compareTerms } from '../terms/compare-terms';

/** Terms that are decoded at a time, and rows that are summed between two pauses. */
const PAGE_TERMS = 2048;
const PAGE_ROWS = 65_536;

const Kind = { number: 1, ordinal: 2, posting: 3, norm: 4 } as const;

const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);

/**
 * Sums of all that a search can read of each row and of each field. They do not depend on how the rows are cut into
 * segments or laid out, so a merged segment can be compared with small ones that are built anew from its events.
 */
export class Fingerprint {
  readonly rows: Int32Array;
  readonly fields = new Map<string, number>();
  /** The rows added so far. */
  rowCount = 0;
  private fieldSum = 0;

  /** With a random `seed`, no change can be prepared that leaves the sums as they were. */
  constructor(
    capacity: number,
    private readonly seed: number,
    private readonly pause: () => Promise<void> | undefined,
  ) {
    this.rows = new Int32Array(capacity);
  }

  /** Adds a segment's rows after those so far. Throws `corrupt_index_exception` if it is at odds with itself. */
  async add(segment: Segment): Promise<void> {
    for (const name of segment.fields.keys()) {
      if (name === BuiltIn.supersededAt) continue;
      this.fieldSum = this.fields.get(name) ?? 0;
      await this.addField(segment, name);
      this.fields.set(name, this.fieldSum);
    }
    this.rowCount += segment.rowCount;
  }

  private async addField(segment: Segment, name: string): Promise<void> {
    const field = mixText(this.seed, name);
    const dictionary = await segment.terms(name);
    const terms = dictionary && (await this.addTerms(segment, name, dictionary));
    const ordinals = await segment.ordinals(name);
    if (ordinals)
      await this.addColumn(segment, ordinals, (i) => mix(terms![ordinals.values[i]], Kind.ordinal));
    const numbers = await segment.numbers(name);
    if (numbers) {
      checkRange(segment, name, numbers);
      await this.addColumn(segment, numbers, (i) => mixNumber(mix(field, Kind.number), numbers, i));
    }
    const norms = (await segment.norms(name)) ?? [];
    for (let row = 0; row < norms.length; row++)
      if (norms[row] > 0) this.count(row, mix(mix(field, Kind.norm), norms[row]));
  }

  /** Gives each term's hash, by ordinal. */
  private async addTerms(segment: Segment, name: string, dictionary: TermDictionary): Promise<Int32Array> {
    const field = mixText(this.seed, name);
    const hashes = new Int32Array(dictionary.size);
    let previous: string | undefined;
    for (let from = 0; from < dictionary.size; from += PAGE_TERMS) {
      for (const [offset, term] of (await dictionary.terms(from, from + PAGE_TERMS)).entries()) {
        const ordinal = from + offset;
        const isInOrder = previous === undefined || compareTerms(previous, term) < 0;
        if (!isInOrder || (await dictionary.find(term)) !== ordinal)
          throw corruption(segment.source.name, `a search would not find the term [${term}] of [${name}]`);
        previous = term;
        hashes[ordinal] = mixText(field, term);
        this.addPostings(mix(hashes[ordinal], Kind.posting), await dictionary.postings(ordinal, true));
        await this.pause();
      }
    }
    return hashes;
  }

  private addPostings(term: number, { rows, frequencies, positions }: Postings): void {
    for (let i = 0, at = 0; i < rows.length; i++) {
      let hash = term;
      for (const end = at + (frequencies?.[i] ?? 0); at < end; at++) hash = mix(hash, positions![at]);
      this.count(rows[i], hash);
    }
  }

  private async addColumn(
    { rowCount }: Segment,
    { starts }: NumberColumn | OrdinalColumn,
    hashAt: (place: number) => number,
  ): Promise<void> {
    for (let row = 0; row < rowCount; row++) {
      const first = starts ? starts[row] : row;
      const end = starts ? starts[row + 1] : row + 1;
      for (let i = first; i < end; i++) this.count(row, mix(hashAt(i), i - first));
      if (row % PAGE_ROWS === 0) await this.pause();
    }
  }

  private count(row: number, hash: number): void {
    this.rows[this.rowCount + row] += hash;
    this.fieldSum = (this.fieldSum + mix(hash, this.rowCount + row)) | 0;
  }
}

/** Searches pass over a segment by these bounds, without reading the column. */
export function checkRange(segment: Segment, name: string, { values }: NumberColumn): void {
  let [min, max] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    min = Math.min(min, values[i]);
    max = Math.max(max, values[i]);
  }
  const range = segment.range(name)!;
  if (range.min !== min || range.max !== max)
    throw corruption(segment.source.name, `the bounds of [${name}] are not those of its values`);
}

/** Takes one more 32-bit word into a hash. */
function mix(hash: number, word: number): number {
  return avalanche((hash ^ word) + 0x9e3779b9);
}

function mixText(hash: number, text: string): number {
  for (let i = 0; i < text.length; i++) hash = mix(hash, text.charCodeAt(i));
  return mix(hash, -1);
}

function mixNumber(hash: number, { values, residuals }: NumberColumn, place: number): number {
  double[0] = values[place];
  return mix(mix(mix(hash, doubleWords[0]), doubleWords[1]), residuals?.[place] ?? 0);
}
