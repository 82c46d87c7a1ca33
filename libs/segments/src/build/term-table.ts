import { IntList } from '../bytes/growing-list';
import { keyOf, type TermKey } from '../terms/term-key';

/** A field's occurrences of terms, grouped by term. */
export interface InvertedTerms {
  /** In the dictionary's order. */
  keys: TermKey[];
  /** Term `t` has `occurrences[starts[t]]` up to `occurrences[starts[t + 1]]`. */
  starts: Int32Array;
  /** Each occurrence's place in the order in which they were added. */
  occurrences: Int32Array;
}

/** Takes a field's terms in the order of the documents, and inverts them with one counting sort. */
export class TermTable {
  private readonly ids = new Map<string, number>();
  private readonly added = new IntList();

  add(term: string): void {
    let id = this.ids.get(term);
    if (id === undefined) this.ids.set(term, (id = this.ids.size));
    this.added.push(id);
  }

  invert(): InvertedTerms {
    const { keys, ordinalOfId } = this.sortTerms();
    const added = this.added.view();
    const starts = new Int32Array(keys.length + 1);
    for (let i = 0; i < added.length; i++) starts[ordinalOfId[added[i]] + 1]++;
    for (let ordinal = 0; ordinal < keys.length; ordinal++) starts[ordinal + 1] += starts[ordinal];
    const next = starts.slice();
    const occurrences = new Int32Array(added.length);
    for (let i = 0; i < added.length; i++) occurrences[next[ordinalOfId[added[i]]]++] = i;
    return { keys, starts, occurrences };
  }

  /** Two terms share a key if they differ only in lone surrogates, which UTF-8 cannot tell apart. */
  private sortTerms(): { keys: TermKey[]; ordinalOfId: Int32Array } {
    const keyOfId = Array.from(this.ids.keys(), keyOf);
    const order = keyOfId.map((_, id) => id).sort((a, b) => (keyOfId[a] < keyOfId[b] ? -1 : 1));
    const keys: TermKey[] = [];
    const ordinalOfId = new Int32Array(order.length);
    for (const id of order) {
      if (keys.length === 0 || keys[keys.length - 1] !== keyOfId[id]) keys.push(keyOfId[id]);
      ordinalOfId[id] = keys.length - 1;
    }
    return { keys, ordinalOfId };
  }
}
