import type { IndexDefinition, LogStream } from '#events';
import { toHex } from '#merkle';
import { BlockCache, type LeafFile, type Segment } from '#segments';
import type { Archive } from '../ageing/archive';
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
  archive: Archive;
}

/** A commit whose files were opened for the verification alone. */
interface Reopened extends Pick<SegmentStore, 'commit' | 'segments' | 'leaves' | 'readHashes' | 'close'> {
  definitionOf(version: number): Promise<IndexDefinition>;
}

/**
 * Checks the last commit: that the log and the segments have the same events, that these have the kept hashes, and
 * that all which a search reads is what they give. Writes and merges go on meanwhile. It mends nothing.
 */
export function verifyShard(parts: VerifiedParts, pause: Pause): Promise<ShardVerdict> {
  const reopen = async (cache: BlockCache): Promise<Reopened> => {
    const copy = await parts.store.reopen(cache);
    const { commit, segments, leaves, directory } = copy;
    return {
      commit,
      segments,
      leaves,
      definitionOf: (version) => directory.readDefinition(version),
      readHashes: (file) => parts.store.readHashes(file),
      close: () => copy.close(),
    };
  };
  return verifyCommit(reopen, parts, pause);
}

/** The same for any commit. Without a `stream`, its events are checked against the tree alone. */
export async function verifyCommit(
  reopen: (cache: BlockCache) => Promise<Reopened>,
  { stream, jobs, archive }: Pick<VerifiedParts, 'jobs' | 'archive'> & { stream?: LogStream },
  pause: Pause,
): Promise<ShardVerdict> {
  const cache = new BlockCache(CACHE_BYTES);
  const { horizon } = archive;
  const borrowed: Segment[] = [];
  let copy: Reopened | undefined;
  try {
    const store = (copy = await reopen(cache));
    const { commit, leaves } = store;
    const own = copy.segments.filter(({ sealed }) => sealed === undefined || sealed > horizon);
    for (const until of new Set(leaves.map((file) => file.until))) {
      if (until > horizon && !own.some(({ sealed }) => sealed === until))
        borrowed.push(...(await archive.open(until, cache)));
    }
    const segments = [...own, ...borrowed.map((segment) => ({ name: segment.source.name, segment }))];
    const leafFiles = (expired: boolean): LeafFile[] =>
      leaves.filter(({ until }) => until <= horizon === expired).map(({ file }) => file);
    const definitions = await Promise.all(commit.definitions.map((version) => store.definitionOf(version)));
    return await check(
      { commit, segments, definitions, trimmedTo: archive.trimmedTo, pause },
      { expired: leafFiles(true), sealed: leafFiles(false) },
      { store, stream, jobs },
    );
  } catch (error) {
    return { problem: problemOf(error) };
  } finally {
    copy?.close();
    for (const segment of borrowed) segment.release();
  }
}

async function check(
  inspection: Inspection,
  leaves: Record<'expired' | 'sealed', LeafFile[]>,
  { store, stream, jobs }: { store: Reopened; stream?: LogStream; jobs: JobRunner },
): Promise<ShardVerdict> {
  const segments = inspection.segments.map(({ segment }) => segment);
  const end = inspection.commit.progress.nextSeqNo;
  const stored = await StoredEvents.open(segments, leaves.expired, end);
  const sealed = await StoredEvents.open([], leaves.sealed, end);
  const events = new EventCheck(inspection, stored, sealed, (file) => store.readHashes(file));
  const tree = await (stream ? events.run(stream) : events.runWithoutLog());
  for (const segment of segments.sort((a, b) => a.seqNos.min - b.seqNos.min))
    await checkFields(segment, inspection, jobs);
  await checkSupersessions(inspection);
  return { size: tree.size, root: toHex(tree.root()) };
}
