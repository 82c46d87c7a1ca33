import type { CommitFiles } from '../store/stored-shard';

/** The files of a mounted shard: those in its snapshot, and whatever the node keeps of them. */
export interface MountFiles {
  /** Throws if it needs the repository and cannot use it. */
  open(): Promise<CommitFiles>;
  /** The repository's own bytes, past all that the node keeps. */
  openOriginals(): Promise<CommitFiles>;
  /** Drops what the node keeps of a file that failed a checksum. */
  distrust(file: string): Promise<void>;
  close(): Promise<void>;
}
