import { closeSync, fsync, openSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import type { Micros } from '#events';
import { Frontier, type FrontierState, type Hash } from '#merkle';
import {
  BlockCache,
  type ByteSink,
  fileSource,
  mergeSegments,
  Segment,
  type SegmentKind,
  type SupersessionList,
} from '#segments';
import { indexEvents, type LogStretch } from './index-events';

export interface FlushJob extends LogStretch {
  path: string;
  frontier: FrontierState;
}

export interface MergeJob {
  inputs: { path: string; superseded?: SupersessionList }[];
  paths: Record<SegmentKind, string>;
  sealUntil?: Micros;
}

/** A merge reads each byte once, so a cache would only hold memory. */
const MERGE_CACHE_BYTES = 1024 * 1024;

/** The heavy work of a shard, as functions from plain data to plain data, so that any thread can do it. */
export const JOBS = {
  /** Gives a segment's bytes. */
  index(stretch: LogStretch): Promise<Uint8Array> {
    const chunks: Buffer[] = [];
    indexEvents(stretch, (bytes) => chunks.push(Buffer.from(bytes)));
    return Promise.resolve(Buffer.concat(chunks));
  },

  /** Writes a segment, and gives the frontier with its events added, and the blocks that they complete. */
  async flush(job: FlushJob): Promise<{ frontier: FrontierState; blocks: Hash[] }> {
    const blocks: Hash[] = [];
    const frontier = new Frontier(job.frontier, (block) => blocks.push(block));
    await writingFiles((create) => indexEvents(job, create(job.path), (line) => frontier.append(line)));
    return { frontier: frontier.state(), blocks };
  },

  /** Gives the kinds of segment that it wrote. */
  async merge({ inputs, paths, sealUntil }: MergeJob): Promise<SegmentKind[]> {
    const cache = new BlockCache(MERGE_CACHE_BYTES);
    const opened: { segment: Segment; superseded?: SupersessionList }[] = [];
    const written: SegmentKind[] = [];
    try {
      for (const { path, superseded } of inputs) {
        opened.push({ segment: await Segment.open(fileSource(path), cache), superseded });
      }
      await writingFiles((create) =>
        mergeSegments(
          opened,
          (kind) => {
            written.push(kind);
            return create(paths[kind]);
          },
          sealUntil,
        ),
      );
      return written;
    } finally {
      for (const { segment } of opened) segment.release();
    }
  },
};

export type JobName = keyof typeof JOBS;
export type JobInput<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type JobOutput<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;

export function runJob<Name extends JobName>(name: Name, input: JobInput<Name>): Promise<JobOutput<Name>> {
  return (JOBS[name] as (input: JobInput<Name>) => Promise<JobOutput<Name>>)(input);
}

/** Syncs the files that `write` creates, and closes them whatever happens. */
async function writingFiles(
  write: (create: (path: string) => ByteSink) => void | Promise<void>,
): Promise<void> {
  const descriptors: number[] = [];
  try {
    await write((path) => {
      const descriptor = openSync(path, 'w');
      descriptors.push(descriptor);
      return (bytes) => writeFileSync(descriptor, bytes);
    });
    for (const descriptor of descriptors) await promisify(fsync)(descriptor);
  } finally {
    for (const descriptor of descriptors) closeSync(descriptor);
  }
}
