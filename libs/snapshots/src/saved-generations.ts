import { AnnalError } from '#errors';
import { formatMicros, type Micros } from '#events';
import type { SnapshotReference } from '#metadata';
import type { Repository } from '#repositories';
import { type IndexInSnapshot, isSaved, type Manifest, readManifest } from './format/manifest';
import type { StoredFile } from './format/stored-file';

/** Where the files of each shard of an index lie. */
export interface SavedFiles {
  repository: Repository;
  shards: StoredFile[][];
}

/** Reads snapshots of indices with generations, some of which may only point to other snapshots. */
export class SavedGenerations {
  constructor(private readonly open: (repository: string) => Promise<Repository>) {}

  async manifestOf(reference: SnapshotReference): Promise<Manifest> {
    return readManifest(await this.open(reference.repository), reference);
  }

  /** The generation that was sealed at `until`, if the snapshot has it. */
  async find(
    repository: string,
    manifest: Manifest,
    parentUuid: string,
    until: Micros,
  ): Promise<SavedFiles | undefined> {
    const saved = manifest.indices.find(
      ({ generation }) => generation?.parent === parentUuid && generation.until === until,
    );
    return saved && this.filesOf(repository, manifest, saved);
  }

  /** As `find`, for a generation that the index cannot be read without. */
  async get(repository: string, manifest: Manifest, parentUuid: string, until: Micros): Promise<SavedFiles> {
    const found = await this.find(repository, manifest, parentUuid, until);
    if (found) return found;
    throw incomplete(manifest, `the generation of history that was sealed at ${formatMicros(until)}`);
  }

  /** Throws if some shard was not saved. */
  async filesOf(
    repository: string,
    manifest: Manifest,
    { index, mount, shards }: IndexInSnapshot,
  ): Promise<SavedFiles> {
    if (mount) {
      const other = await this.manifestOf(mount);
      return this.filesOf(
        mount.repository,
        other,
        other.indices.find((saved) => saved.index === mount.index)!,
      );
    }
    if (!shards.every(isSaved)) throw incomplete(manifest, `some shards of [${index}]`);
    return { repository: await this.open(repository), shards: shards.map(({ files }) => files) };
  }
}

export function incomplete({ snapshot }: Manifest, what: string): AnnalError {
  return new AnnalError('snapshot_exception', `the snapshot [${snapshot}] is not complete: it lacks ${what}`);
}
