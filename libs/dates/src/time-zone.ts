import { LRUCache } from 'lru-cache';
import { illegalArgument } from '#errors';
import { DAY, HOUR, MINUTE, SECOND } from './calendar';

/** More than there are named zones, so only a flood of odd offsets evicts one. */
const MAX_CACHED_ZONES = 1000;
/** Offsets are looked up at the ends of spans this long. No zone changes its clocks twice within one. */
const SPAN = 4 * DAY;
/** For each zone: about 45 years. */
const MAX_CACHED_SPANS = 4096;
const MAX_OFFSET = 18 * HOUR;
/** The zone rules are not asked about times beyond the reach of a JavaScript `Date`. */
const MAX_RULED_MILLIS = 8e15;

const FIXED_ZONE = /^(?:UTC|GMT|UT)?([+-])(\d(?!\d)|\d\d)(?::?(\d\d)(?::?(\d\d))?)?$/;

/** The offset is `before` until `changesAt`, and `after` from then on. */
interface Span {
  before: number;
  changesAt: number;
  after: number;
}

/** A fixed offset or a named zone. All times and offsets are milliseconds. */
export class TimeZone {
  static readonly UTC = new TimeZone('Z', 0);
  private static readonly known = new LRUCache<string, TimeZone>({ max: MAX_CACHED_ZONES });
  private readonly spans = new Map<number, Span>();

  private constructor(
    readonly id: string,
    private readonly rules: number | ((millis: number) => number),
  ) {}

  /** Takes `Z`, `+01:00`, `UTC-5` or `Europe/Paris`; no id means UTC. Throws `illegal_argument_exception`. */
  static of(id?: string): TimeZone {
    const zone = id === undefined ? TimeZone.UTC : TimeZone.find(id);
    if (zone) return zone;
    throw illegalArgument(
      `unknown time zone [${id}]; use an offset such as +01:00, or a name such as Europe/Paris`,
    );
  }

  static find(id: string): TimeZone | undefined {
    if (id === 'Z') return TimeZone.UTC;
    let zone = TimeZone.known.get(id);
    if (zone) return zone;
    const rules = fixedOffsetOf(id) ?? namedRules(id);
    if (rules === undefined) return undefined;
    zone = new TimeZone(id, rules);
    TimeZone.known.set(id, zone);
    return zone;
  }

  get isFixed(): boolean {
    return typeof this.rules === 'number';
  }

  offsetAt(millis: number): number {
    if (typeof this.rules === 'number') return this.rules;
    const span = this.span(Math.floor(millis / SPAN), this.rules);
    return millis < span.changesAt ? span.before : span.after;
  }

  toLocal(millis: number): number {
    return millis + this.offsetAt(millis);
  }

  /**
   * When the wall clock shows `local`. Of a time that it shows twice this is the first, unless the other has the
   * preferred offset. A time that it skips moves forward by the length of the gap.
   */
  fromLocal(local: number, preferredOffset?: number): number {
    if (typeof this.rules === 'number') return local - this.rules;
    if (preferredOffset !== undefined && this.offsetAt(local - preferredOffset) === preferredOffset) {
      return local - preferredOffset;
    }
    const before = this.offsetAt(local - DAY);
    const after = this.offsetAt(local + DAY);
    const onlyAfter = this.offsetAt(local - before) !== before && this.offsetAt(local - after) === after;
    return local - (onlyAfter ? after : before);
  }

  /** The last change of the clocks after `from` and up to `to`. */
  lastChange(from: number, to: number): number | undefined {
    if (typeof this.rules === 'number') return undefined;
    const first = Math.max(from, to - MAX_CACHED_SPANS * SPAN);
    for (let index = Math.floor(to / SPAN); index >= Math.floor(first / SPAN) - 1; index--) {
      const { changesAt } = this.span(index, this.rules);
      if (changesAt > from && changesAt <= to) return changesAt;
    }
    return undefined;
  }

  private span(index: number, rules: (millis: number) => number): Span {
    let span = this.spans.get(index);
    if (!span) {
      if (this.spans.size >= MAX_CACHED_SPANS) this.spans.clear();
      span = measureSpan(index * SPAN, rules);
      this.spans.set(index, span);
    }
    return span;
  }
}

function measureSpan(start: number, rules: (millis: number) => number): Span {
  let [low, high] = [start, start + SPAN];
  const [before, after] = [rules(low), rules(high)];
  if (before === after) return { before, changesAt: Infinity, after };
  while (high - low > SECOND) {
    const middle = low + Math.floor((high - low) / 2 / SECOND) * SECOND;
    if (rules(middle) === before) low = middle;
    else high = middle;
  }
  return { before, changesAt: high, after };
}

function fixedOffsetOf(id: string): number | undefined {
  if (id === 'UTC' || id === 'GMT' || id === 'UT') return 0;
  const match = FIXED_ZONE.exec(id);
  if (!match) return undefined;
  const [hours, minutes, seconds] = match.slice(2).map((digits) => Number(digits ?? 0));
  const offset = hours * HOUR + minutes * MINUTE + seconds * SECOND;
  if (minutes > 59 || seconds > 59 || offset > MAX_OFFSET) return undefined;
  return match[1] === '-' ? 0 - offset : offset;
}

function namedRules(id: string): ((millis: number) => number) | undefined {
  if (!/^[A-Z]/.test(id)) return undefined;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- most processes never meet a named zone
  const { IANAZone } = require('luxon') as typeof import('luxon');
  if (!IANAZone.isValidZone(id)) return undefined;
  const zone = new IANAZone(id);
  return (millis) => {
    const ruled = Math.max(-MAX_RULED_MILLIS, Math.min(MAX_RULED_MILLIS, millis));
    return Math.round(zone.offset(ruled) * MINUTE);
  };
}
