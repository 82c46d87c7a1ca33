import { Injectable } from '@nestjs/common';
import type { Micros } from '#events';
import { MetadataView, repositoryOf, type SnapshotReference } from '#metadata';
import { type Repository, RepositoryPool } from '#repositories';
import { type Archive, type CommitFiles, noArchive, openSegments, readCommit, segmentFile } from '#shard';
import { openStoredFiles, SavedGenerations, type StoredFile } from '#snapshots';

/** How a generation's files are read. Default: straight from the repository. */
type Reader = (repository: Repository, files: StoredFile[]) => CommitFiles | Promise<CommitFiles>;

/** The generations of an index in a snapshot, for its restore or its mount. */
@Injectable()
export class SavedArchives {
  readonly generations: SavedGenerations;

  constructor(metadata: MetadataView, repositories: RepositoryPool) {
    this.generations = new SavedGenerations((name) => repositories.get(repositoryOf(metadata.current, name)));
  }

  /** `saved.index` is the name in the snapshot. */
  of(
    saved: SnapshotReference & { index: string },
    shard: number,
    horizon: Micros,
    read: Reader = openStoredFiles,
  ): Archive {
    return {
      ...noArchive(horizon),
      open: async (until, cache) => {
        const manifest = await this.generations.manifestOf(saved);
        const { uuid } = manifest.indices.find(({ index }) => index === saved.index)!;
        const { repository, shards } = await this.generations.get(saved.repository, manifest, uuid, until);
        const files = await read(repository, shards[shard]);
        const { segments } = await readCommit(files);
        return openSegments(
          segments.map(({ name }) => files(segmentFile(name))),
          cache,
        );
      },
    };
  }
}
