import { Bell, Semaphore } from '#actors';
import type { Micros } from '#events';
import { chooseSealing } from '../ageing/seal-policy';
import {
  chooseForcedMerge,
  chooseMerge,
  chooseRetirement,
  type MergeCandidate,
  type MergePace,
} from './merge-policy';
import type { SegmentStore, StoredSegment } from './segment-store';

type Candidate = MergeCandidate & { stored: StoredSegment };

/**
 * Past so many latest segments, merges no longer stand back for writes. A search pays for each segment. A write only
 * tries each one's filter, and up to the higher number that costs less than to merge rows which may soon be superseded.
 */
const PRESSING_SEGMENTS = { searched: 32, unsearched: 160 };
/** Past this many, writes wait for merges. */
const MAX_UNMERGED_SEGMENTS = 192;

/** Runs the merges that the policy asks for, one at a time. */
export class MergeScheduler {
  completed = 0;
  private readonly merging = new Semaphore(1);
  private readonly merged = new Bell();

  constructor(
    private readonly store: SegmentStore,
    private readonly signal: AbortSignal,
    private readonly isSearched: () => boolean,
  ) {}

  get isPressing(): boolean {
    return this.latestCount > PRESSING_SEGMENTS[this.isSearched() ? 'searched' : 'unsearched'];
  }

  /** Resolves when the policy asks for no more. While merges are not wanted, it makes only those that cost little. */
  tidy(pace: MergePace, isWanted = (): boolean => true): Promise<void> {
    return this.mergeWhile((candidates) => {
      const retiring = pace.packHistory ? undefined : chooseRetirement(candidates);
      return retiring ?? (isWanted() ? chooseMerge(candidates, pace) : undefined);
    }, pace.packHistory);
  }

  /** Leaves out what is committed after this call, so that it ends while writes go on. */
  force(maxSegments: number): Promise<void> {
    const { time, nextSeqNo } = this.store.commit.progress;
    const isOld = ({ stored }: Candidate): boolean => stored.segment.seqNos.min < nextSeqNo;
    return this.mergeWhile(
      (candidates) => chooseForcedMerge(candidates.filter(isOld), maxSegments),
      true,
      time,
    );
  }

  /** Moves the versions superseded by `until`, which the commit must have reached, into segments of their own. */
  seal(until: Micros): Promise<void> {
    return this.merging.run(async () => {
      for (let run; (run = chooseSealing(this.store.segments, until)); this.completed++) {
        this.signal.throwIfAborted();
        await this.store.merge(
          run,
          { sealUntil: until, packHistory: true },
          { signal: this.signal, isPressing: true },
        );
      }
      await this.store.completeSeal(until);
    });
  }

  /** Resolves when the latest segments are few enough for more writes, or `tidying` can make them no fewer. */
  async caughtUp(tidying: Promise<void>): Promise<void> {
    if (this.latestCount <= MAX_UNMERGED_SEGMENTS) return;
    const tidied = new AbortController();
    void tidying.then(() => tidied.abort());
    while (this.latestCount > MAX_UNMERGED_SEGMENTS && !tidied.signal.aborted)
      await this.merged.next(tidied.signal);
  }

  /** Resolves when the merges that are running or queued have ended. */
  settled(): Promise<void> {
    return this.merging.run(() => Promise.resolve());
  }

  private get latestCount(): number {
    return this.store.segments.filter((stored) => stored.supersessions).length;
  }

  private async mergeWhile(
    choose: (candidates: Candidate[]) => Candidate[] | undefined,
    packHistory: boolean,
    until?: number,
  ): Promise<void> {
    const mergeOnce = async (): Promise<boolean> => {
      if (this.signal.aborted) return false;
      const run = choose(this.candidates(false, until)) ?? choose(this.candidates(true, until));
      if (!run) return false;
      await this.store.merge(
        run.map((candidate) => candidate.stored),
        { packHistory },
        { signal: this.signal, isPressing: until !== undefined || this.isPressing },
      );
      this.completed++;
      this.merged.ring();
      return true;
    };
    while (await this.merging.run(mergeOnce));
  }

  private candidates(history: boolean, until = this.store.commit.progress.time): Candidate[] {
    return this.store.segments
      .filter(({ segment, sealed }) => segment.isHistory === history && sealed === undefined)
      .map((stored) => ({
        stored,
        history,
        isLoose: history && !stored.segment.isPacked,
        rows: stored.segment.rowCount,
        bytes: stored.segment.source.size,
        superseded: stored.supersessions?.countUpTo(until) ?? 0,
      }));
  }
}
