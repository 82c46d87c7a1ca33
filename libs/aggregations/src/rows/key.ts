import { compareLongs, type Long } from '#json';
import { compareTerms } from '#segments';

/** What a bucket is known by: a term, or a number as users see it. `null` is the bucket of rows without a value. */
export type Key = string | Long | null;

/** Ascending, with `null` first, and numbers before terms. */
export function compareKeys(a: Key, b: Key): number {
  if (a === null || b === null) return Number(b === null) - Number(a === null);
  if (typeof a === 'string') return typeof b === 'string' ? compareTerms(a, b) : 1;
  if (typeof b === 'string') return -1;
  return compareLongs(a, b);
}

/** A text that is equal exactly for equal lists of keys. */
export function identityOf(keys: readonly Key[]): string {
  return keys.map((key) => (typeof key === 'string' ? JSON.stringify(key) : String(key))).join();
}

export function compareTuples(a: readonly Key[], b: readonly Key[]): number {
  const differing = a.findIndex((key, i) => compareKeys(key, b[i]) !== 0);
  return differing < 0 ? 0 : compareKeys(a[differing], b[differing]);
}
