import { encodeExpired, historyExpired, type Micros } from '#events';
import { type LiveSegment, type Probe, probeFor, type Segment } from '#segments';
import type { Expiry, ReadScope, SealedOutline } from '../reads';
import type { SealedHistory, StoredLeaves } from './sealed-history';

/** A segment of the shard itself. One that is `sealed` is held until its generation has it. */
export interface OwnSegment extends LiveSegment {
  sealed?: Micros;
}

/** Which versions a read may need. */
export interface Span extends Pick<ReadScope, 'needs'> {
  /** It sees none that was recorded later. */
  asOf: Micros;
  /** It needs none that had ended by then. */
  endedAfter: Micros;
  id?: Probe;
}

/** One read's way to the sealed history. It opens only the generations that their leaf files do not rule out. */
export class Generations {
  readonly horizon: Micros;
  /** The shard's own segments, less those that have expired. */
  readonly own: readonly OwnSegment[];
  private readonly borrowed = new Map<Micros, Promise<Segment[]>>();

  constructor(
    own: readonly OwnSegment[],
    private readonly leaves: readonly StoredLeaves[],
    private readonly history: SealedHistory,
  ) {
    const horizon = (this.horizon = history.archive.horizon);
    this.own = horizon === 0 ? own : own.filter(({ sealed }) => sealed === undefined || sealed > horizon);
  }

  /** Whether the read has opened a generation. */
  get wereNeeded(): boolean {
    return this.borrowed.size > 0;
  }

  get expiry(): Expiry | undefined {
    const { horizon } = this;
    const expired = this.leaves.filter(({ until, file }) => until <= horizon && file.count > 0);
    if (expired.length === 0) return undefined;
    return { horizon, lastSeqNo: Math.max(...expired.map(({ file }) => file.lastSeqNo)) };
  }

  /** Refuses a read of a time that is no longer whole. */
  checkWhole(asOf: Micros): void {
    if (this.horizon > 0 && asOf < this.horizon) throw historyExpired(this.horizon);
  }

  /** The segments, beside the shard's own, that may hold versions in a span. */
  async segmentsFor({ asOf, endedAfter, id, needs }: Span): Promise<Segment[]> {
    const needed = new Set<Micros>();
    for (const { until, file } of this.leaves) {
      if (until <= Math.max(endedAfter, this.horizon) || file.firstRecorded > asOf || needed.has(until))
        continue;
      if (id && !(await file.mayHaveId(id))) continue;
      if (!needs || (await needs(outlineOf({ until, file })))) needed.add(until);
    }
    return this.segmentsOf(needed);
  }

  /**
   * For the events from one `seq_no` up to another that have left the shard: the segments that hold them, and
   * the lines that stand for the expired ones. With `hashesOnly`, such lines stand for them all.
   */
  async between(
    from: number,
    to: number,
    hashesOnly: boolean,
  ): Promise<{ segments: Segment[]; lines: Map<number, Buffer> }> {
    const needed = new Set<Micros>();
    const lines = new Map<number, Buffer>();
    for (const { until, file } of this.leaves) {
      const leaves = await file.leavesBetween(from, to);
      if (hashesOnly || until <= this.horizon) {
        for (const { seqNo, hash } of leaves) lines.set(seqNo, Buffer.from(encodeExpired(seqNo, hash)));
      } else if (leaves.length > 0) {
        needed.add(until);
      }
    }
    return { segments: await this.segmentsOf(needed), lines };
  }

  /** Whether some of an id's versions may have expired. It is seldom wrong, and only by saying yes. */
  async mayHaveExpired(id: Probe): Promise<boolean> {
    for (const { until, file } of this.leaves)
      if (until <= this.horizon && (await file.mayHaveId(id))) return true;
    return false;
  }

  async release(): Promise<void> {
    for (const result of await Promise.allSettled(this.borrowed.values())) {
      if (result.status === 'fulfilled') for (const segment of result.value) segment.release();
    }
  }

  private async segmentsOf(generations: Set<Micros>): Promise<Segment[]> {
    const elsewhere = [...generations].filter((until) => !this.own.some(({ sealed }) => sealed === until));
    for (const until of elsewhere)
      if (!this.borrowed.has(until)) this.borrowed.set(until, this.history.borrow(until));
    return (await Promise.all(elsewhere.map((until) => this.borrowed.get(until)!))).flat();
  }
}

function outlineOf({ until, file }: Omit<StoredLeaves, 'name'>): SealedOutline {
  return { firstRecorded: file.firstRecorded, until, mayHaveId: (id) => file.mayHaveId(probeFor(id)) };
}
