/** The share of a name's letters that may be wrong in a misspelling of it. */
const MAX_WRONG_SHARE = 0.4;

/** ` -> did you mean [name]?` for the known name nearest to a misspelt one, or nothing if none is near. */
export function suggest(misspelt: string, known: Iterable<string>): string {
  let nearest: string | undefined;
  let least = MAX_WRONG_SHARE;
  for (const name of known) {
    const longer = Math.max(name.length, misspelt.length);
    if (Math.abs(name.length - misspelt.length) > longer * least) continue;
    const share = editDistance(misspelt.toLowerCase(), name) / longer;
    if (share > least) continue;
    nearest = name;
    least = share;
  }
  return nearest === undefined ? '' : ` -> did you mean [${nearest}]?`;
}

/** Insertions, deletions, replacements and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = (rows[i] = [i]);
    for (let j = 1; j <= b.length; j++) {
      const replaced = rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      row[j] = Math.min(replaced, rows[i - 1][j] + 1, row[j - 1] + 1);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (swapped) row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
  }
  return rows[a.length][b.length];
}
