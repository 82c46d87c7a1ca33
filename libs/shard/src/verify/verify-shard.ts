import type { LogStream } from '#events';
import { toHex } from '#merkle';
import { BlockCache } from '#segments';
import type { JobRunner } from '../jobs/job-runner';
import type { SegmentStore } from '../store/segment-store';
import { EventCheck } from './check-events';
import { checkFields } from './check-fields';
import { checkSupersessions } from './check-supersessions';
import { problemOf, type ShardVerdict } from './findings';
import type { Inspection, Pause } from './inspection';
import { StoredEvents } from './stored-events';

/** A cache of its own, so that every byte comes from the files, and searches keep theirs. */
const CACHE_BYTES = 32 * 1024 * 1024;

export interface VerifiedParts {
  store: SegmentStore;
  stream: LogStream;
  jobs: JobRunner;
}

/**
 * Checks the last commit: that the log and the segments have the same events, that these have the kept hashes, and
 * that all which a search reads is what they give. Writes and merges go on meanwhile. It mends nothing.
 */
export async function verifyShard(parts: VerifiedParts, pause: Pause): Promise<ShardVerdict> {
  let copy: SegmentStore | undefined;
  try {
    copy = await parts.store.reopen(new BlockCache(CACHE_BYTES));
    const { commit, segments, directory } = copy;
    const definitions = await Promise.all(
      commit.definitions.map((version) => directory.readDefinition(version)),
    );
    return await check({ commit, segments, definitions, pause }, parts);
  } catch (error) {
    return { problem: problemOf(error) };
  } finally {
    copy?.close();
  }
}

async function check(inspection: Inspection, { store, stream, jobs }: VerifiedParts): Promise<ShardVerdict> {
  const segments = inspection.segments.map(({ segment }) => segment);
  const stored = await StoredEvents.open(segments);
  const tree = await new EventCheck(inspection, stored, (file) => store.readHashes(file)).run(stream);
  for (const segment of segments.sort((a, b) => a.seqNos.min - b.seqNos.min))
    await checkFields(segment, inspection, jobs);
  await checkSupersessions(inspection);
  return { size: tree.size, root: toHex(tree.root()) };
}
