import { hashOfKey } from './term-hash';
import { keyOf, type TermKey } from './term-key';

/** A term that is to be looked for in many dictionaries. */
export interface Probe {
  term: string;
  key: TermKey;
  hash: number;
}

export function probeFor(term: string): Probe {
  const key = keyOf(term);
  return { term, key, hash: hashOfKey(key) };
}

/** Terms that are still to be found. A write tries each on many filters, so their hashes lie side by side. */
export class WantedTerms {
  readonly probes: Probe[];
  readonly hashes: Int32Array;

  constructor(terms: readonly string[]) {
    this.probes = terms.map(probeFor);
    this.hashes = new Int32Array(terms.length);
    for (let i = 0; i < terms.length; i++) this.hashes[i] = this.probes[i].hash;
  }

  get size(): number {
    return this.probes.length;
  }

  /** The last term moves to its place. */
  remove(place: number): void {
    const last = this.size - 1;
    this.hashes[place] = this.hashes[last];
    this.probes[place] = this.probes[last];
    this.probes.pop();
  }
}
