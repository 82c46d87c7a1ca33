import { indexOfPlace, type Point, type SegmentKey } from './sort-key';

/** Places at which the first key is sampled, to learn whether the best matches come last. */
const TREND_SAMPLES = 5;

/** A `Position` on the scales of one segment. */
export interface Threshold {
  points: Point[];
  /** Matches that equal `points` lie past it from this place on. */
  firstTiedPlace: number;
}

/** The order of one segment's matches, each known by its place. Ties go to the earlier place. */
export class Ranking {
  /** `signs` has 1 for each key that ascends, and -1 for each that descends. */
  constructor(
    private readonly keys: readonly SegmentKey[],
    private readonly signs: readonly number[],
    private readonly count: number,
  ) {}

  /** The best `size` places past `after`, best first. */
  top(size: number, after?: Threshold): Int32Array {
    const heap = new PlaceHeap(Math.min(size, this.count), this);
    const { count, keys } = this;
    const { values, rows, residuals } = keys[0];
    const sign = this.signs[0];
    // Newest first over rows in the order of time would otherwise pass every row through the heap.
    const step = this.improvesSteadily() ? -1 : 1;
    const tiesLose = step === 1 && keys.length === 1 && !residuals;
    const best = after ? sign * after.points[0].value : -Infinity;
    const end = step === 1 ? count : -1;
    for (let place = step === 1 ? 0 : count - 1; place !== end; place += step) {
      if (heap.isFull) {
        const scan = { from: place, end, step, sign, best, worst: this.leadOf(heap.worst), tiesLose };
        place = rows ? nextRivalByRow(values, rows, scan) : nextRivalByPlace(values, scan);
        if (place === end) break;
      }
      const lead = this.leadOf(place);
      if (lead > best || !after || (lead === best && this.isPast(place, after))) heap.offer(place);
    }
    return heap.drain();
  }

  compare(a: number, b: number): number {
    const { keys } = this;
    for (let k = 0; k < keys.length; k++) {
      const { values, residuals, rows } = keys[k];
      const i = rows ? rows[a] : a;
      const j = rows ? rows[b] : b;
      if (values[i] !== values[j]) return values[i] < values[j] ? -this.signs[k] : this.signs[k];
      if (residuals && residuals[i] !== residuals[j]) return (residuals[i] - residuals[j]) * this.signs[k];
    }
    return a - b;
  }

  private isPast(place: number, { points, firstTiedPlace }: Threshold): boolean {
    const { keys } = this;
    for (let k = 0; k < keys.length; k++) {
      const { values, residuals, rows } = keys[k];
      const at = rows ? rows[place] : place;
      const { value, residual } = points[k];
      const difference =
        values[at] === value ? (residuals ? residuals[at] : 0) - residual : values[at] - value;
      if (difference !== 0) return difference * this.signs[k] > 0;
    }
    return place >= firstTiedPlace;
  }

  private leadOf(place: number): number {
    const lead = this.keys[0];
    return this.signs[0] * lead.values[indexOfPlace(lead, place)];
  }

  private improvesSteadily(): boolean {
    const stride = Math.floor((this.count - 1) / (TREND_SAMPLES - 1));
    for (let sample = 1; sample < TREND_SAMPLES; sample++) {
      if (this.leadOf(sample * stride) >= this.leadOf((sample - 1) * stride)) return false;
    }
    return true;
  }
}

/** A walk over places from `from` to just before `end`, for the next whose first key is from `best` to `worst`. */
interface Scan {
  from: number;
  end: number;
  step: number;
  sign: number;
  best: number;
  worst: number;
  tiesLose: boolean;
}

// Nearly every match goes through one of these two loops and no further. They are apart so that each stays plain.

function nextRivalByRow(
  values: SegmentKey['values'],
  rows: Int32Array,
  { from, end, step, sign, best, worst, tiesLose }: Scan,
): number {
  for (let place = from; place !== end; place += step) {
    const lead = sign * values[rows[place]];
    if (lead <= worst && lead >= best && (lead < worst || !tiesLose)) return place;
  }
  return end;
}

function nextRivalByPlace(
  values: SegmentKey['values'],
  { from, end, step, sign, best, worst, tiesLose }: Scan,
): number {
  for (let place = from; place !== end; place += step) {
    const lead = sign * values[place];
    if (lead <= worst && lead >= best && (lead < worst || !tiesLose)) return place;
  }
  return end;
}

/** Keeps the best places that it is offered. The worst of them is at the root. */
class PlaceHeap {
  private readonly places: Int32Array;
  private size = 0;

  constructor(
    capacity: number,
    private readonly ranking: Ranking,
  ) {
    this.places = new Int32Array(capacity);
  }

  get isFull(): boolean {
    return this.size === this.places.length;
  }

  get worst(): number {
    return this.places[0];
  }

  offer(place: number): void {
    if (!this.isFull) this.raise(place, this.size++);
    else if (this.ranking.compare(place, this.worst) < 0) this.sink(place);
  }

  /** Gives the places best first, and is of no use afterwards. */
  drain(): Int32Array {
    const { places, size } = this;
    while (this.size > 1) {
      const { worst } = this;
      this.sink(places[--this.size]);
      places[this.size] = worst;
    }
    return places.subarray(0, size);
  }

  private raise(place: number, from: number): void {
    const { places } = this;
    let at = from;
    while (at > 0 && this.ranking.compare(places[(at - 1) >> 1], place) < 0) {
      places[at] = places[(at - 1) >> 1];
      at = (at - 1) >> 1;
    }
    places[at] = place;
  }

  /** Puts `place` in the stead of the root. */
  private sink(place: number): void {
    const { places, size, ranking } = this;
    let at = 0;
    for (let child = 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && ranking.compare(places[child + 1], places[child]) > 0) child++;
      if (ranking.compare(places[child], place) < 0) break;
      places[at] = places[child];
      at = child;
    }
    places[at] = place;
  }
}
