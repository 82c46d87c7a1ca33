import type { Matches } from '../query';
import { RowBits } from './row-bits';

/** Zeroed arrays that tallies are done with, for as long as the garbage collector leaves them. */
const spares: WeakRef<Float64Array>[] = [];

/** Arrays kept in `spares`: what a `dis_max` of boolean queries uses at once. */
const MAX_SPARES = 4;

/** A fresh array as long as a segment costs more in page faults than most disjunctions cost in all. */
function borrow(length: number): Float64Array {
  const spare = spares.pop()?.deref();
  return spare && spare.length >= length ? spare : new Float64Array(length);
}

/** Reads the cells of `rows`, clears them, and gives the array back. */
function drain(cells: Float64Array, rows: Int32Array): Float32Array {
  const into = new Float32Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    into[i] = cells[rows[i]];
    cells[rows[i]] = 0;
  }
  if (spares.length < MAX_SPARES) spares.push(new WeakRef(cells));
  return into;
}

export interface TallyOptions {
  /** The sum of each row's scores. */
  sums?: boolean;
  /** The best of each row's scores. */
  bests?: boolean;
  /** How many of the matches held each row. */
  counts?: boolean;
}

/** The union of some matches, with for each row what the options asked for. */
export type Tally = { rows: Int32Array } & { [Key in keyof TallyOptions]?: Float32Array };

/** Folds in the clauses of a disjunction one at a time, so its memory does not grow with their number. */
export class RowTally {
  private readonly bits: RowBits;
  private readonly sums?: Float64Array;
  private readonly bests?: Float64Array;
  private readonly counts?: Float64Array;

  constructor(rowCount: number, options: TallyOptions) {
    this.bits = new RowBits(rowCount);
    this.sums = options.sums ? borrow(rowCount) : undefined;
    this.bests = options.bests ? borrow(rowCount) : undefined;
    this.counts = options.counts ? borrow(rowCount) : undefined;
  }

  add({ rows, scores }: Matches): void {
    const { sums, bests, counts } = this;
    this.bits.add(rows);
    if (sums && scores) for (let i = 0; i < rows.length; i++) sums[rows[i]] += scores[i];
    if (bests && scores)
      for (let i = 0; i < rows.length; i++) bests[rows[i]] = Math.max(bests[rows[i]], scores[i]);
    if (counts) for (let i = 0; i < rows.length; i++) counts[rows[i]]++;
  }

  /** Ends the tally. */
  finish(): Tally {
    const rows = this.bits.rows();
    const read = (cells?: Float64Array) => cells && drain(cells, rows);
    return { rows, sums: read(this.sums), bests: read(this.bests), counts: read(this.counts) };
  }
}
