import { closeSync, fsync, openSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expiredLeafOf } from '#events';
import { Frontier, type FrontierState, type Hash, leafHash } from '#merkle';
import {
  BlockCache,
  type ByteSink,
  fileSource,
  LeafFileWriter,
  type MergeOptions,
  mergeSegments,
  Segment,
  type SegmentKind,
  type SupersessionList,
  writeLeavesOf,
} from '#segments';
import { indexEvents, type LogStretch } from './index-events';

export interface FlushJob extends LogStretch {
  /** Of the segment, and of the leaf file for events that have expired. Each is written only if it is needed. */
  paths: { segment: string; leaves: string };
  frontier: FrontierState;
}

export interface Flushed {
  /** With the events added. */
  frontier: FrontierState;
  /** The blocks of the tree that they complete. */
  blocks: Hash[];
  written: (keyof FlushJob['paths'])[];
}

export interface MergeJob extends MergeOptions {
  inputs: { path: string; superseded?: SupersessionList }[];
  /** `leaves` is for the leaf file of the sealed segment. */
  paths: Record<SegmentKind | 'leaves', string>;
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

  async flush(job: FlushJob): Promise<Flushed> {
    const blocks: Hash[] = [];
    const frontier = new Frontier(job.frontier, (block) => blocks.push(block));
    const written = await writingFiles(job.paths, (sinkFor) => {
      let leaves: LeafFileWriter | undefined;
      indexEvents(job, sinkFor('segment'), (line) => {
        const expired = expiredLeafOf(line);
        if (expired) (leaves ??= new LeafFileWriter(sinkFor('leaves'))).add(frontier.size, expired);
        frontier.appendHash(expired ?? leafHash(line));
      });
      leaves?.finish();
    });
    return { frontier: frontier.state(), blocks, written };
  },

  /** Gives the kinds of segment that it wrote. */
  async merge({ inputs, paths, ...options }: MergeJob): Promise<SegmentKind[]> {
    const cache = new BlockCache(MERGE_CACHE_BYTES);
    const opened: { segment: Segment; superseded?: SupersessionList }[] = [];
    try {
      for (const { path, superseded } of inputs) {
        opened.push({ segment: await Segment.open(fileSource(path), cache), superseded });
      }
      const written = await writingFiles<SegmentKind>(paths, (sinkFor) =>
        mergeSegments(opened, sinkFor, options),
      );
      if (!written.includes('sealed')) return written;
      const segment = await Segment.open(fileSource(paths.sealed), cache);
      opened.push({ segment });
      await writingFiles(paths, (sinkFor) => writeLeavesOf(segment, sinkFor('leaves')));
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

/** Creates each file at its first bytes, syncs them, closes them whatever happens, and says which there are. */
async function writingFiles<Name extends string>(
  paths: Record<Name, string>,
  write: (sinkFor: (name: Name) => ByteSink) => void | Promise<void>,
): Promise<Name[]> {
  const descriptors = new Map<Name, number>();
  try {
    await write((name) => (bytes) => {
      if (!descriptors.has(name)) descriptors.set(name, openSync(paths[name], 'w'));
      writeFileSync(descriptors.get(name)!, bytes);
    });
    for (const descriptor of descriptors.values()) await promisify(fsync)(descriptor);
    return [...descriptors.keys()];
  } finally {
    for (const descriptor of descriptors.values()) closeSync(descriptor);
  }
}
