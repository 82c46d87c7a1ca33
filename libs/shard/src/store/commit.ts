import type { IndexDefinition, Micros } from '#events';
import { parseJson } from '#json';
import { type FrontierState, type Hash, HASH_BYTES } from '#merkle';
import type { CommandMemoryState } from '../state/command-memory';
import { NO_PROGRESS, type Progress } from '../state/progress';
import { supersessionFiles } from './supersession-files';

/** What a shard knew at one position of its log, beside its versions. */
export interface LogState {
  progress: Progress;
  /** Absent only before the first one is recorded. */
  definition?: IndexDefinition;
  commands: CommandMemoryState;
}

export interface CommittedSegment {
  /** Random, so that equal names mean equal bytes, also across copies and rebuilds of a shard. */
  name: string;
  /** How many entries its supersession files have. */
  supersessions: number;
  /** For a segment that is held only until its generation has it: when that was sealed. */
  sealed?: Micros;
}

/** The state of a shard's directory. Replaying the log from `progress.position` brings it up to date. */
export interface Commit extends LogState {
  /** Latest segments are in order of `seq_no` and do not overlap. */
  segments: CommittedSegment[];
  /** The versions that some event names. Each has a file, so that its events can be indexed again. */
  definitions: number[];
  /** Of the Merkle tree of the events so far. */
  frontier: FrontierState;
  /** The roots that name the files of the tree's block hashes, in order. */
  hashes: string[];
  /** Every version that was superseded by this time is in a generation, or has expired. */
  sealedUntil: Micros;
  /** The leaf files of those versions, each with the time of its seal, or 0 if it came as expired. */
  leaves: { name: string; until: Micros }[];
}

export const EMPTY_COMMIT: Commit = {
  progress: NO_PROGRESS,
  commands: { recent: [], marks: [] },
  segments: [],
  definitions: [],
  frontier: { size: 0, peaks: [] },
  hashes: [],
  sealedUntil: 0,
  leaves: [],
};

export const COMMIT_FILE = 'commit';
/** A file that is being copied from a peer. Like whatever else no commit names, it goes when the shard next opens. */
export const PARTIAL_FILE = 'copy.partial';
/** The files of another shard's commit, while its events are copied. */
export const INCOMING_DIRECTORY = 'incoming';

/** Whether this name marks a directory as a shard's, even of one that never got as far as a commit. */
export function isShardFile(name: string): boolean {
  return [COMMIT_FILE, PARTIAL_FILE, INCOMING_DIRECTORY].includes(name) || name.endsWith(segmentFile(''));
}

export function decodeCommit(content: Buffer): Commit {
  return parseJson(content.toString()) as unknown as Commit;
}

export function decodeDefinition(content: Buffer): IndexDefinition {
  return parseJson(content.toString()) as unknown as IndexDefinition;
}

export function decodeHashes(content: Buffer): Hash[] {
  return Array.from({ length: content.length / HASH_BYTES }, (_, i) =>
    content.toString('latin1', i * HASH_BYTES, (i + 1) * HASH_BYTES),
  );
}

export function segmentFile(name: string): string {
  return `${name}.segment`;
}

export function leafFile(name: string): string {
  return `${name}.leaves`;
}

export function definitionFile(version: number): string {
  return `${version}.definition`;
}

export function hashFile(root: string): string {
  return `${root}.hashes`;
}

/** Those of a commit's files that are checked page by page, and whose names say what their bytes are. */
export function pagedFilesOf({ segments, leaves }: Commit): string[] {
  return [...segments.map(({ name }) => segmentFile(name)), ...leaves.map(({ name }) => leafFile(name))];
}

/** The files that a commit needs beside its own. None of them ever changes. */
export function filesOf(commit: Commit): string[] {
  const { segments, definitions, hashes } = commit;
  return [
    ...pagedFilesOf(commit),
    ...segments.flatMap(supersessionFiles).map(({ file }) => file),
    ...definitions.map(definitionFile),
    ...hashes.map(hashFile),
  ];
}
