import { AnnalError, isAnnalError } from '#errors';
import type { Micros } from '#events';
import { type RepositoryMetadata, snapshotMissing } from '#metadata';
import { BLOB_EXISTS, BLOB_MISSING, listBlobs, type Repository } from '#repositories';
import { DAMAGED, readDocument, writeDocument } from './document';
import {
  isManifestBlob,
  isUnreadable,
  type Manifest,
  MANIFESTS,
  readManifest,
  type SnapshotState,
} from './manifest';

export const CATALOGS = 'catalog/';
/** A copy of the newest catalog under a fixed name, for a reader that cannot list. */
export const LATEST_CATALOG = `${CATALOGS}latest`;

export interface CatalogEntry {
  snapshot: string;
  uuid: string;
  state: SnapshotState;
  started_at: Micros;
  indices: string[];
  data_streams: string[];
}

/** Which snapshots a repository has. Writing the next generation is the one step that adds or removes some. */
export interface Catalog {
  /** From 1. An empty repository is at 0. */
  generation: number;
  /** The registration that wrote it. */
  writer?: string;
  /** Oldest first. */
  snapshots: CatalogEntry[];
  /** Set on one that was pieced together from the manifests, because the stored one is damaged or gone. */
  damage?: { blob: string; reason: string };
}

function catalogBlob(generation: number): string {
  return `${CATALOGS}${generation}`;
}

export function entryOf({
  snapshot,
  uuid,
  state,
  started_at,
  indices,
  data_streams,
}: Manifest): CatalogEntry {
  return {
    snapshot,
    uuid,
    state,
    started_at,
    indices: indices.map(({ index }) => index),
    data_streams: data_streams.map((stream) => stream.data_stream),
  };
}

/** It asks the repository each time, so it sees what another cluster has written. */
export async function readCatalog(repository: Repository): Promise<Catalog> {
  if (!repository.canList) return readLatestCopy(repository);
  for (let missed = -1; ;) {
    // A listing can miss both a catalog that is being replaced and the one that replaces it.
    const generation = (await newestGeneration(repository)) || (await newestGeneration(repository));
    if (generation === 0) return recoverCatalog(repository, 0, 'the catalog is missing');
    try {
      return await readDocument<Catalog>(repository, catalogBlob(generation));
    } catch (error) {
      if (isAnnalError(error, DAMAGED)) return recoverCatalog(repository, generation, error.message);
      // A writer has replaced it since the listing.
      if (!isAnnalError(error, BLOB_MISSING) || generation === missed) throw error;
      missed = generation;
    }
  }
}

/** Throws `snapshot_missing_exception`, or what `readManifest` throws. */
export async function findSnapshot(repository: Repository, name: string): Promise<Manifest> {
  const entry = (await readCatalog(repository)).snapshots.find(({ snapshot }) => snapshot === name);
  if (!entry) throw snapshotMissing(repository.name, name);
  return readManifest(repository, entry);
}

/** Refuses a catalog that someone else has written since this registration took the repository over. */
export function checkSoleWriter({ name, writer, adopted }: RepositoryMetadata, catalog: Catalog): void {
  const isOurs = catalog.writer === undefined || catalog.writer === writer;
  if (!isOurs && catalog.generation !== adopted) throw secondWriter(name);
}

/** Writes the generation after `current`, unless another writer has written that or a later one. */
export async function writeCatalog(
  repository: Repository,
  writer: string,
  current: Catalog,
  snapshots: CatalogEntry[],
): Promise<Catalog> {
  const next = { generation: current.generation + 1, writer, snapshots };
  const blob = catalogBlob(next.generation);
  await writeDocument(repository, blob, next, { createOnly: true }).catch((error: unknown) => {
    throw isAnnalError(error, BLOB_EXISTS) ? secondWriter(repository.name) : error;
  });
  // The name is also free if another writer has gone past it and deleted it.
  if ((await newestGeneration(repository)) > next.generation) throw secondWriter(repository.name);
  await writeDocument(repository, LATEST_CATALOG, next);
  if (current.generation > 0) await repository.store.delete([catalogBlob(current.generation)]);
  return next;
}

/** The generation in a blob's name, or 0 if it is no catalog's. */
export function generationOf(blob: string): number {
  return Number(/^catalog\/(\d+)$/.exec(blob)?.[1] ?? 0);
}

async function newestGeneration({ store }: Repository): Promise<number> {
  return Math.max(0, ...(await listBlobs(store, CATALOGS)).map(({ name }) => generationOf(name)));
}

async function readLatestCopy(repository: Repository): Promise<Catalog> {
  try {
    return await readDocument<Catalog>(repository, LATEST_CATALOG);
  } catch (error) {
    if (isAnnalError(error, BLOB_MISSING)) return { generation: 0, snapshots: [] };
    throw error;
  }
}

/** A manifest that cannot be read gets an entry under its uuid, so that its files are kept. */
async function recoverCatalog(repository: Repository, generation: number, reason: string): Promise<Catalog> {
  const snapshots: CatalogEntry[] = [];
  for (const { name } of await listBlobs(repository.store, MANIFESTS)) {
    const uuid = name.slice(MANIFESTS.length);
    if (!isManifestBlob(name)) continue;
    try {
      snapshots.push(entryOf(await readManifest(repository, { snapshot: uuid, uuid })));
    } catch (error) {
      if (!isUnreadable(error)) throw error;
      const snapshot = `unreadable-${uuid.toLowerCase()}`;
      snapshots.push({ snapshot, uuid, state: 'FAILED', started_at: 0, indices: [], data_streams: [] });
    }
  }
  snapshots.sort((a, b) => a.started_at - b.started_at);
  const isEmpty = generation === 0 && snapshots.length === 0;
  return { generation, snapshots, damage: isEmpty ? undefined : { blob: catalogBlob(generation), reason } };
}

function secondWriter(name: string): AnnalError {
  return new AnnalError(
    'repository_conflict_exception',
    `another writer has changed the repository [${name}]: only one may write to it. Register it as readonly ` +
      'everywhere else, and then register it here again',
  );
}
