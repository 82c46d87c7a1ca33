import type { Micros } from '#events';
import { BuiltIn, countUpTo, type ShardView } from '#segments';

/** The `seq_no` of the first event that is stamped at or after a time, in a view of the history. */
export async function firstSeqNoSince({ segments }: ShardView, time: Micros): Promise<number | undefined> {
  let first = Infinity;
  for (const segment of segments) {
    if (segment.range(BuiltIn.recordedAt)!.max < time || segment.range(BuiltIn.seqNo)!.min > first) continue;
    const row = countUpTo((await segment.numbers(BuiltIn.recordedAt))!.values, time - 1);
    first = Math.min(first, (await segment.numbers(BuiltIn.seqNo))!.values[row]);
  }
  return first === Infinity ? undefined : first;
}
