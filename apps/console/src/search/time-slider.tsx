import { Moment } from '../parts/figures';
import type { ChangeHistogram } from './change-histogram';

/** The share of the height that a bar has at least, so that a lone change shows beside a bulk load. */
const LEAST_HEIGHT = 0.06;

interface TimeSliderProps {
  histogram: ChangeHistogram;
  /** Undefined is the present. */
  at: string | undefined;
  onMove: (at: string | undefined) => void;
}

/** The slider stops between bars. Its right end is the present, so it never asks for the future. */
export function TimeSlider({ histogram: { start, barMs, counts }, at, onMove }: TimeSliderProps) {
  const end = counts.length;
  const timeOf = (stop: number) => (stop < end ? new Date(start + stop * barMs).toISOString() : undefined);
  const exact = (Date.parse(at ?? '') - start) / barMs;
  const position = Number.isNaN(exact) ? end : Math.min(Math.max(exact, 0), end);
  // Only the server can work out date math.
  const isPlaced = at === undefined || !Number.isNaN(exact);
  const highest = Math.max(...counts);
  const heightOf = (count: number) => count && Math.max(count / highest, LEAST_HEIGHT);

  return (
    <div>
      <div class="slider">
        <div class="bars" aria-hidden="true">
          {counts.map((count, bar) => (
            <span
              class={bar < position ? 'past' : undefined}
              style={{ height: `${100 * heightOf(count)}%` }}
            />
          ))}
        </div>
        <input
          type="range"
          aria-label="Time"
          aria-valuetext={at ?? 'now'}
          max={end}
          value={Math.round(position)}
          onInput={(event) => onMove(timeOf(event.currentTarget.valueAsNumber))}
        />
        <div class="needle" hidden={!isPlaced} style={{ left: `${(100 * position) / end}%` }} />
      </div>
      <div class="axis">
        <Moment at={start} withFraction={barMs < 1000} />
        <Moment at={start + (end * barMs) / 2} withFraction={barMs < 1000} />
        <span>now</span>
      </div>
    </div>
  );
}
