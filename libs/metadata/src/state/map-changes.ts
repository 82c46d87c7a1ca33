/** A copy of the map with these entries set. */
export function withEntries<T>(
  map: ReadonlyMap<string, T>,
  entries: Iterable<readonly [string, T]>,
): ReadonlyMap<string, T> {
  return new Map([...map, ...entries]);
}

/** A copy of the map without these keys. */
export function withoutKeys<T>(map: ReadonlyMap<string, T>, keys: Iterable<string>): ReadonlyMap<string, T> {
  const copy = new Map(map);
  for (const key of keys) copy.delete(key);
  return copy;
}
