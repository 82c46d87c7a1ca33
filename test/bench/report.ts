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

/** A Markdown table of medians. The first layout is Annal, and is compared with the second. */
export function report(runsByLayout: Map<string, Figures[]>, readKinds: string[]): string {
  const names = [...runsByLayout.keys()];
  const runs = [...runsByLayout.values()];
  const header = ['Measure', ...names, ...(names.length > 1 ? ['Annal against two indices'] : [])];
  const rows = [header, header.map(() => '---')];
  const readRatios = [];
  for (const measure of runs[0][0].keys()) {
    const figures = runs.map((own) => medianOf(own, measure));
    const ratio = advantage(figures[0], figures[1]);
    rows.push([
      measure,
      ...figures.map(show),
      ...(names.length > 1 ? [ratio ? `${ratio.toFixed(2)}×` : ''] : []),
    ]);
    if (ratio && readKinds.includes(measure)) readRatios.push(ratio);
  }
  const table = rows.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
  if (readRatios.length === 0) return table;
  const mean = readRatios.reduce((product, ratio) => product * ratio) ** (1 / readRatios.length);
  return `${table}\n\nReads, by geometric mean: ${mean.toFixed(2)}× as fast.`;
}
