import { rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { LogStream, Micros } from '#events';
import { type BlockCache, type ByteSource, Segment } from '#segments';
import type { ShardResources } from '../file-copy';
import { type Base, ensureBase } from '../state/base';
import { replay } from '../state/replay';
import { ShardState } from '../state/shard-state';
import { Upkeep } from '../state/upkeep';
import { type Commit, EMPTY_COMMIT, filesOf } from '../store/commit';
import { SegmentStore } from '../store/segment-store';
import { ShardDirectory } from '../store/shard-directory';
import { missingGeneration } from './archive';

/**
 * The commit that a generation's shard begins from, out of its parent's once that has sealed it. There is none if
 * the parent has let go of the segments.
 */
export function commitOfGeneration(parent: Commit, until: Micros): Commit | undefined {
  const segments = parent.segments
    .filter(({ sealed }) => sealed === until)
    .map(({ name }) => ({ name, supersessions: 0 }));
  if (segments.length === 0 && parent.leaves.some((leaves) => leaves.until === until)) return undefined;
  return { ...EMPTY_COMMIT, progress: { ...EMPTY_COMMIT.progress, time: until }, segments };
}

/** Opens them all or none. */
export async function openSegments(sources: readonly ByteSource[], cache: BlockCache): Promise<Segment[]> {
  const results = await Promise.allSettled(sources.map((source) => Segment.open(source, cache)));
  const opened = results.flatMap((result) => (result.status === 'fulfilled' ? result.value : []));
  const failure = results.find((result) => result.status === 'rejected');
  if (!failure) return opened;
  for (const segment of opened) segment.release();
  throw failure.reason;
}

export interface RebuildOrder extends ShardResources {
  /** The generation has what was superseded after one time, up to another. */
  after: Micros;
  until: Micros;
  /** The parent's log, and what stands in for its start. */
  stream: LogStream;
  base?: Base;
  signal: AbortSignal;
}

/** Makes a lost generation again, by replaying its parent in a scratch directory while the real one goes on. */
export async function rebuildGeneration(directory: ShardDirectory, order: RebuildOrder): Promise<void> {
  const { cache, jobs, base, after, until } = order;
  const scratch = new ShardDirectory(join(directory.path, 'parent'));
  if (base) await ensureBase(scratch, base);
  const state = new ShardState(await SegmentStore.open(scratch, cache, jobs), cache, jobs);
  // A flush or merge that fails in the background is done again below, where its failure counts.
  const upkeep = new Upkeep(state, order.budget, () => {});
  try {
    await replayPast(until, state, upkeep, order);
    await upkeep.flushAlone();
    for (const time of [after, until])
      if (time > state.store.commit.sealedUntil) await upkeep.merges.seal(time);
  } finally {
    await upkeep.stop({ flush: false });
    await state.close();
  }
  const commit = commitOfGeneration(state.store.commit, until);
  if (!commit) throw missingGeneration(until);
  for (const file of filesOf(commit)) await rename(join(scratch.path, file), join(directory.path, file));
  await rm(scratch.path, { recursive: true });
  await directory.writeCommit(commit);
}

async function replayPast(
  time: Micros,
  state: ShardState,
  upkeep: Upkeep,
  { stream, signal }: RebuildOrder,
): Promise<void> {
  for await (const batch of stream.read(state.progress.position, { signal })) {
    if (state.progress.time > time) return;
    await upkeep.makeRoom();
    await replay(state, batch);
    upkeep.afterApply();
  }
  signal.throwIfAborted();
}
