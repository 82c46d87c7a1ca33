/** Orders by UTF-16 code unit, so the same in every locale. */
export function compareNames(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

export function byName(a: { name: string }, b: { name: string }): number {
  return compareNames(a.name, b.name);
}
