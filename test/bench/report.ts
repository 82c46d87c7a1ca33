import { TARGETS } from './targets';
import { percentile } from './trial';

export interface Figure {
  value: number | undefined;
  unit: '/s' | 'ms' | 'MB';
}

/** One trial's figures, by the name of the measure. */
export type Figures = Map<string, Figure>;

function show({ value, unit }: Figure): string {
  if (value === undefined) return '';
  return `${value.toLocaleString('en', { maximumSignificantDigits: 3 })}${unit === '/s' ? '' : ' '}${unit}`;
}

/** How many times better the first is. */
function advantage(ours: Figure, theirs?: Figure): number | undefined {
  if (ours.value === undefined || theirs?.value === undefined) return undefined;
  return ours.unit === '/s' ? ours.value / theirs.value : theirs.value / ours.value;
}

function medianOf(runs: Figures[], measure: string): Figure {
  const values = runs.map((figures) => figures.get(measure)?.value).filter((value) => value !== undefined);
  return { value: percentile(values, 0.5), unit: runs[0].get(measure)?.unit };
}

export function tableOf(header: string[], rows: unknown[][]): string {
  return [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** Annal against the layout that follows it, by their medians. */
export interface Comparison {
  measure: string;
  ratio: number;
  target: number;
}

export function comparisonsOf([ours, theirs]: Figures[][], readKinds: string[]): Comparison[] {
  if (!theirs) return [];
  const comparisons = [...ours[0].keys()]
    .map((measure) => ({ measure, ratio: advantage(medianOf(ours, measure), medianOf(theirs, measure)) }))
    .filter(({ ratio }) => ratio !== undefined);
  const reads = comparisons.filter(({ measure }) => readKinds.includes(measure));
  if (reads.length > 0) {
    const ratio = reads.reduce((product, read) => product * read.ratio, 1) ** (1 / reads.length);
    comparisons.splice(comparisons.indexOf(reads.at(-1)) + 1, 0, {
      measure: 'Reads, by geometric mean',
      ratio,
    });
  }
  return comparisons.map((comparison) => ({ ...comparison, target: TARGETS[comparison.measure] ?? 1 }));
}

/** A Markdown table of medians. The first layout is Annal. */
export function report(runsByLayout: Map<string, Figures[]>, comparisons: Comparison[]): string {
  const names = [...runsByLayout.keys()];
  const runs = [...runsByLayout.values()];
  const cellsOf = (measure: string) => [measure, ...runs.map((own) => show(medianOf(own, measure)))];
  if (comparisons.length === 0) return tableOf(['Measure', ...names], [...runs[0][0].keys()].map(cellsOf));
  return tableOf(
    ['Measure', ...names, 'Against two indices', 'Aim'],
    comparisons.map(({ measure, ratio, target }) => [
      ...cellsOf(measure),
      `${ratio.toFixed(2)}×`,
      `${target}×, ${ratio >= target ? 'met' : '**missed**'}`,
    ]),
  );
}
