/** A term's UTF-8 bytes as a string of one character each, which JavaScript compares in the dictionary's order. */
export type TermKey = string;

const NOT_ASCII = /[\u0080-\uffff]/;

export function keyOf(term: string): TermKey {
  return NOT_ASCII.test(term) ? Buffer.from(term).toString('latin1') : term;
}

export function termOf(key: TermKey): string {
  return NOT_ASCII.test(key) ? Buffer.from(key, 'latin1').toString() : key;
}
