import { Injectable } from '@nestjs/common';
import type { Micros } from '#events';
import type { Repository } from '#repositories';
import { type Archive, type CommitFiles, noArchive, openSegments, readCommit, segmentFile } from '#shard';
import { openStoredFiles, SavedGenerations, type StoredFile } from '#snapshots';
import { type SavedIndexReference, SnapshotReader } from '../snapshots/snapshot-reader';

/** How a generation's files are read. Default: straight from the repository. */
type Reader = (repository: Repository, files: StoredFile[]) => CommitFiles | Promise<CommitFiles>;

/** The generations of an index in a snapshot, for its restore or its mount. */
@Injectable()
export class SavedArchives {
  readonly generations: SavedGenerations;

  constructor(snapshots: SnapshotReader) {
    this.generations = new SavedGenerations((name) => snapshots.repository(name));
  }

  of(saved: SavedIndexReference, shard: number, horizon: Micros, read: Reader = openStoredFiles): Archive {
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
