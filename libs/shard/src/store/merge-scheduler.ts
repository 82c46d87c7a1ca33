import { Semaphore } from '#actors';
import type { Micros } from '#events';
import { chooseSealing } from '../ageing/seal-policy';
import { chooseForcedMerge, chooseMerge, type MergeCandidate, type MergePace } from './merge-policy';
import type { SegmentStore, StoredSegment } from './segment-store';

type Candidate = MergeCandidate & { stored: StoredSegment };

/** Runs the merges that the policy asks for, one at a time. */
export class MergeScheduler {
  completed = 0;
  private readonly merging = new Semaphore(1);

  constructor(
    private readonly store: SegmentStore,
    private readonly signal: AbortSignal,
  ) {}

  /** Resolves when the policy asks for no more, or the merges are no longer wanted. */
  tidy(pace: MergePace, isWanted = (): boolean => true): Promise<void> {
    return this.mergeWhile(
      (candidates) => (isWanted() ? chooseMerge(candidates, pace) : undefined),
      pace.packsLines,
    );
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
        await this.store.merge(run, this.signal, { sealUntil: until, packsLines: true });
      }
      await this.store.completeSeal(until);
    });
  }

  /** Resolves when the merges that are running or queued have ended. */
  settled(): Promise<void> {
    return this.merging.run(() => Promise.resolve());
  }

  private async mergeWhile(
    choose: (candidates: Candidate[]) => Candidate[] | undefined,
    packsLines: boolean,
    until?: number,
  ): Promise<void> {
    const mergeOnce = async (): Promise<boolean> => {
      if (this.signal.aborted) return false;
      const run = choose(this.candidates(false, until)) ?? choose(this.candidates(true, until));
      if (!run) return false;
      await this.store.merge(
        run.map((candidate) => candidate.stored),
        this.signal,
        { packsLines },
      );
      this.completed++;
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
        rows: stored.segment.rowCount,
        bytes: stored.segment.source.size,
        superseded: stored.supersessions?.countUpTo(until) ?? 0,
      }));
  }
}
