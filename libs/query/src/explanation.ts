import { shortestFloat } from '#mapping';
import type { SegmentView } from '#segments';
import type { Explanation, Weight } from './query';

export function explanation(value: number, description: string, details: Explanation[] = []): Explanation {
  return { value: shortestFloat(value), description, details };
}

/** The score of one visible row, or `undefined` if it does not match. */
export async function scoreOfRow(
  weight: Weight,
  segment: SegmentView,
  row: number,
): Promise<number | undefined> {
  const { scores } = await weight.matches(segment, { scores: true, within: Int32Array.of(row) });
  return scores?.[0];
}

/** The explanations of those weights that match the row. */
export async function explainEach(
  weights: readonly Weight[],
  segment: SegmentView,
  row: number,
): Promise<Explanation[]> {
  const explanations = await Promise.all(weights.map((weight) => weight.explain(segment, row)));
  return explanations.filter((found) => found !== undefined);
}
