import { AnnalError } from '#errors';
import type { RepositoryMetadata, RunningSnapshot } from '#metadata';
import { type BlobEntry, finalNameOf, listBlobs, type Repository } from '#repositories';
import {
  type Catalog,
  type CatalogEntry,
  CATALOGS,
  checkSoleWriter,
  entryOf,
  generationOf,
  readCatalog,
  writeCatalog,
} from './format/catalog';
import {
  countOf,
  type FileCount,
  filesIn,
  isManifestBlob,
  isSaved,
  isUnreadable,
  type Manifest,
  manifestBlob,
  MANIFESTS,
  readManifest,
  type SavedShard,
  writeManifest,
} from './format/manifest';
import { DATA, isDataBlob, partsOf } from './format/stored-file';

export interface Sweep {
  freed: FileCount;
  /** The snapshots whose manifests cannot be read. While there is one, no file of any shard is deleted. */
  unreadable: string[];
}

/** One turn at changing a repository. Its owner lets one run at a time, and with no upload beside a sweep. */
export class RepositoryWriter {
  private constructor(
    readonly repository: Repository,
    private readonly writer: string,
    private catalog: Catalog,
  ) {}

  /**
   * Refuses a repository that another writer has changed, or whose catalog `check` throws at. Taking one over makes
   * the old writer's next step fail.
   */
  static async claim(
    repository: Repository,
    registration: RepositoryMetadata,
    check?: (catalog: Catalog) => void,
  ): Promise<RepositoryWriter> {
    repository.store.checkWritable();
    const catalog = await readCatalog(repository);
    check?.(catalog);
    checkSoleWriter(registration, catalog);
    const claimed = new RepositoryWriter(repository, registration.writer, catalog);
    if (catalog.writer !== registration.writer) await claimed.commit(catalog.snapshots);
    return claimed;
  }

  get snapshots(): readonly CatalogEntry[] {
    return this.catalog.snapshots;
  }

  /** The snapshot exists from the moment that the catalog names it. */
  async add(manifest: Manifest): Promise<void> {
    checkNameFree(this.repository.name, this.snapshots, manifest.snapshot);
    await writeManifest(this.repository, manifest);
    await this.commit([...this.snapshots, entryOf(manifest)]);
  }

  /** Takes snapshots out of the catalog, and leaves their blobs to a sweep. */
  remove(uuids: readonly string[]): Promise<void> {
    return this.commit(this.snapshots.filter(({ uuid }) => !uuids.includes(uuid)));
  }

  /** Deletes the blobs that no snapshot needs, and none whose name Annal would not have given. */
  async sweep(): Promise<Sweep> {
    const { store } = this.repository;
    const [manifests, data] = [await listBlobs(store, MANIFESTS), await listBlobs(store, DATA)];
    // This proves that no other writer had begun when those were listed, so none of them is its work in progress.
    await this.commit(this.catalog.snapshots);
    const { needed, unreadable } = await this.neededBlobs();
    const isSpare = (isOurs: (name: string) => boolean) => (blob: BlobEntry) =>
      isOurs(finalNameOf(blob.name)) && !needed.has(blob.name);
    const isOldCatalog = (name: string): boolean =>
      generationOf(name) > 0 && generationOf(name) < this.catalog.generation;
    // Manifests go first, so that none is ever left without its files.
    const groups = [
      manifests.filter(isSpare(isManifestBlob)),
      unreadable.length > 0 ? [] : data.filter(isSpare(isDataBlob)),
      (await listBlobs(store, CATALOGS)).filter(isSpare(isOldCatalog)),
    ];
    for (const blobs of groups) await store.delete(blobs.map(({ name }) => name));
    return { freed: countOf(groups.flat()), unreadable };
  }

  /** For each of these indices by name, its shards as the last snapshot that has each saved it. */
  async previousShards(
    indices: RunningSnapshot['indices'],
  ): Promise<Map<string, (SavedShard | undefined)[]>> {
    const found = new Map(
      indices.map(({ index, shards }) => [index, Array.from<SavedShard | undefined>({ length: shards })]),
    );
    for (const entry of [...this.snapshots].reverse()) {
      if (!entry.indices.some((index) => found.get(index)?.includes(undefined))) continue;
      for (const { index, shards } of (await this.readIfWhole(entry))?.indices ?? []) {
        const known = found.get(index);
        if (known?.length !== shards.length) continue;
        shards.forEach((shard, at) => (known[at] ??= isSaved(shard) ? shard : undefined));
      }
    }
    return found;
  }

  private async neededBlobs(): Promise<{ needed: Set<string>; unreadable: string[] }> {
    const needed = new Set(this.snapshots.map(({ uuid }) => manifestBlob(uuid)));
    const unreadable: string[] = [];
    for (const entry of this.snapshots) {
      const manifest = await this.readIfWhole(entry);
      if (!manifest) unreadable.push(entry.snapshot);
      else for (const { blob } of filesIn(manifest).flatMap(partsOf)) needed.add(blob);
    }
    return { needed, unreadable };
  }

  private readIfWhole(entry: CatalogEntry): Promise<Manifest | undefined> {
    return readManifest(this.repository, entry).catch((error: unknown) => {
      if (isUnreadable(error)) return undefined;
      throw error;
    });
  }

  private async commit(snapshots: CatalogEntry[]): Promise<void> {
    this.catalog = await writeCatalog(this.repository, this.writer, this.catalog, snapshots);
  }
}

export function checkNameFree(repository: string, entries: readonly CatalogEntry[], name: string): void {
  if (!entries.some(({ snapshot }) => snapshot === name)) return;
  const reason = `[${repository}:${name}] already exists; choose another name, or delete that snapshot`;
  throw new AnnalError('invalid_snapshot_name_exception', reason);
}
