import { AnnalError, isAnnalError } from '#errors';
import type { Micros } from '#events';
import type { JsonObject } from '#json';
import type { SavedIndex, SavedMetadata } from '#metadata';
import type { Repository } from '#repositories';
import { DAMAGED, damaged, missingIsDamage, readDocument, TOO_NEW, writeDocument } from './document';
import type { StoredFile } from './stored-file';

export const MANIFESTS = 'snapshots/';

export type SnapshotState = 'SUCCESS' | 'PARTIAL' | 'FAILED';

export interface FileCount {
  files: number;
  bytes: number;
}

/** One shard in a snapshot. Here and below, the field names are those in the repository. */
export interface SavedShard {
  /** Its commit, and the files that the commit names. */
  files: StoredFile[];
  /** Its history is complete up to this time, which may be later than the commit's. */
  until: Micros;
  /** The size and root of its Merkle tree. */
  tree: { size: number; root: string };
  /** Equal for two commits of one shard that differ only in how their events lie in segments. */
  fingerprint: string;
  /** What this snapshot had to upload. */
  uploaded: FileCount;
  started_at: Micros;
  ended_at: Micros;
}

export interface FailedShard {
  failure: string;
  node?: string;
}

export interface IndexInSnapshot extends SavedIndex {
  shards: (SavedShard | FailedShard)[];
}

/** All of one snapshot but the bytes of its files. It refers to no other snapshot. */
export interface Manifest extends SavedMetadata {
  snapshot: string;
  uuid: string;
  state: SnapshotState;
  /** Why it failed as a whole. */
  reason?: string;
  started_at: Micros;
  ended_at: Micros;
  metadata?: JsonObject;
  indices: IndexInSnapshot[];
}

export function isSaved(shard: SavedShard | FailedShard): shard is SavedShard {
  return 'files' in shard;
}

export function manifestBlob(uuid: string): string {
  return `${MANIFESTS}${uuid}`;
}

export function isManifestBlob(name: string): boolean {
  return /^snapshots\/[\w-]{22}$/.test(name);
}

export function countOf(files: readonly { size: number }[]): FileCount {
  return { files: files.length, bytes: files.reduce((total, { size }) => total + size, 0) };
}

export function filesIn({ indices }: Manifest): StoredFile[] {
  return indices.flatMap(({ shards }) => shards.filter(isSaved).flatMap(({ files }) => files));
}

export function writeManifest(repository: Repository, manifest: Manifest): Promise<void> {
  return writeDocument(repository, manifestBlob(manifest.uuid), manifest);
}

/** Throws `DAMAGED` or `TOO_NEW`, with the snapshot's name. */
export async function readManifest(
  repository: Repository,
  { snapshot, uuid }: { snapshot: string; uuid: string },
): Promise<Manifest> {
  const blob = manifestBlob(uuid);
  try {
    const manifest = await readDocument<Manifest>(repository, blob).catch(missingIsDamage(repository, blob));
    // A file's name becomes a local path, and anyone who can write to the storage can make a checksum.
    if (filesIn(manifest).every(({ name }) => /^\w[\w.-]*$/.test(name))) return manifest;
    throw damaged(blob, 'it names a file that no shard can have');
  } catch (error) {
    if (!isUnreadable(error)) throw error;
    const reason = `the snapshot [${repository.name}:${snapshot}] cannot be read: ${error.message}`;
    throw new AnnalError(error.type, reason, error.details);
  }
}

/** Whether the fault lies in the stored bytes, so that trying again cannot help. */
export function isUnreadable(error: unknown): error is AnnalError {
  return isAnnalError(error, DAMAGED, TOO_NEW);
}
