import type { Comparison } from './report';

const [LABEL_WIDTH, PLOT_WIDTH, ROW_HEIGHT, MARGIN] = [290, 440, 24, 44];
const TICKS = [0.25, 0.5, 1, 2, 4, 8];
const COLOURS = { met: '#1a7f64', missed: '#c2571a', ink: '#24292f', grid: '#d0d7de' };

/** A ratio's place on a scale of doublings. */
function xOf(ratio: number): number {
  const [least, most] = [TICKS[0], TICKS.at(-1)];
  const shown = Math.min(most, Math.max(least, ratio));
  return Math.round(LABEL_WIDTH + (PLOT_WIDTH * Math.log(shown / least)) / Math.log(most / least));
}

function barOf({ measure, ratio, target }: Comparison, place: number): string {
  const y = MARGIN + place * ROW_HEIGHT;
  const [from, to] = [xOf(1), xOf(ratio)].sort((a, b) => a - b);
  const colour = ratio >= target ? COLOURS.met : COLOURS.missed;
  return [
    `<text x="${LABEL_WIDTH - 10}" y="${y + 16}" text-anchor="end">${measure}</text>`,
    `<rect x="${from}" y="${y + 5}" width="${Math.max(2, to - from)}" height="14" fill="${colour}"/>`,
    `<rect x="${xOf(target) - 1}" y="${y + 2}" width="2" height="20"/>`,
    `<text x="${Math.max(to, xOf(target)) + 8}" y="${y + 16}">${ratio.toFixed(2)}×</text>`,
  ].join('\n');
}

/** An SVG with a bar for each ratio and a mark at its target. */
export function chartOf(comparisons: Comparison[]): string {
  const bottom = MARGIN + comparisons.length * ROW_HEIGHT;
  const [width, height] = [LABEL_WIDTH + PLOT_WIDTH + 60, bottom + 30];
  const grid = TICKS.map(
    (tick) =>
      `<rect x="${xOf(tick)}" y="${MARGIN}" width="1" height="${bottom - MARGIN}" fill="${COLOURS.grid}"/>\n` +
      `<text x="${xOf(tick)}" y="${bottom + 18}" text-anchor="middle">${tick}×</text>`,
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" font-family="sans-serif" font-size="12" fill="${COLOURS.ink}">`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    `<text x="${width / 2}" y="24" text-anchor="middle" font-size="14">How many times better Annal is than two OpenSearch indices. A black mark is the aim.</text>`,
    ...grid,
    ...comparisons.map(barOf),
    '</svg>\n',
  ].join('\n');
}
