/** Scores are float32 and sums are added in another order, so numbers may differ by this share. */
const TOLERANCE = 1e-4;

/** The places at which two JSON values differ, each with both values. */
export function differences(ours: unknown, theirs: unknown, path = ''): string[] {
  if (ours === theirs) return [];
  if (typeof ours === 'number' && typeof theirs === 'number' && isClose(ours, theirs)) return [];
  if (!isContainer(ours) || !isContainer(theirs)) {
    return [`${path}: ${JSON.stringify(ours)} in Annal, ${JSON.stringify(theirs)} in OpenSearch`];
  }
  const keys = new Set([...Object.keys(ours), ...Object.keys(theirs)]);
  // OpenSearch adds an empty `meta` to an aggregation whose filter it has simplified.
  if (JSON.stringify(theirs.meta) === '{}') keys.delete('meta');
  return [...keys].flatMap((key) => differences(ours[key], theirs[key], `${path}/${key}`));
}

/** Counts and times are whole numbers, and must be equal. */
function isClose(a: number, b: number): boolean {
  if (Number.isInteger(a) && Number.isInteger(b)) return false;
  return Math.abs(a - b) <= TOLERANCE * Math.max(1, Math.abs(b));
}

function isContainer(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}
