import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { MetadataView, repositoryOf, type SnapshotReference } from '#metadata';
import { type Repository, RepositoryPool } from '#repositories';
import { type IndexInSnapshot, type Manifest, readManifest } from '#snapshots';

/** The shards of one snapshot open within a second of each other, and share one reading of its manifest. */
const MANIFEST_CACHE = { max: 2, ttl: 1000, ttlAutopurge: true };

/** `index` is the name in the snapshot. */
export type SavedIndexReference = SnapshotReference & { index: string };

/** Finds repositories by name, and what their snapshots have of an index. */
@Injectable()
export class SnapshotReader {
  private readonly manifests = new LRUCache<string, Promise<Manifest>>(MANIFEST_CACHE);

  constructor(
    private readonly metadata: MetadataView,
    private readonly repositories: RepositoryPool,
  ) {}

  async repository(name: string): Promise<Repository> {
    return this.repositories.get(repositoryOf(this.metadata.current, name));
  }

  async index(reference: SavedIndexReference): Promise<IndexInSnapshot> {
    const { indices } = await this.manifestOf(reference);
    return indices.find(({ index }) => index === reference.index)!;
  }

  /** A failure is not kept. */
  private manifestOf(reference: SnapshotReference): Promise<Manifest> {
    const key = `${reference.repository}/${reference.uuid}`;
    const known = this.manifests.get(key);
    if (known) return known;
    const reading = this.repository(reference.repository).then((opened) => readManifest(opened, reference));
    this.manifests.set(key, reading);
    reading.catch(() => this.manifests.delete(key));
    return reading;
  }
}
