import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import type { Repository } from '#repositories';
import { LATEST_CATALOG, readCatalog } from './format/catalog';
import { missingIsDamage, readDocument } from './format/document';
import { isSaved, isUnreadable, type Manifest, manifestBlob, readManifest } from './format/manifest';
import { type Part, partsOf, readPart, readRange, type Transfer } from './format/stored-file';

export interface Anomaly {
  anomaly: string;
  blob_name: string;
  /** Those that need the blob. */
  snapshots: { snapshot: string; uuid: string }[];
  index?: { name: string; uuid: string };
  shard?: number;
}

export interface IntegrityReport {
  generation: number;
  checked: { snapshots: number; blobs: number; bytes: number };
  anomalies: Anomaly[];
}

/** Reads a blob to its end. Throws `corrupt_snapshot_exception` if it is not what was written. */
export async function checkPart(repository: Repository, part: Part, transfer: Transfer): Promise<void> {
  await finished(Readable.from(readPart(repository, part, transfer)).resume());
}

/** Checks every blob that some snapshot needs, each once. Without `contents` it reads only each one's last byte. */
export async function verifyIntegrity(
  repository: Repository,
  { contents, ...transfer }: Transfer & { contents: boolean },
): Promise<IntegrityReport> {
  const check = new IntegrityCheck((part) =>
    contents ? checkPart(repository, part, transfer) : readLastByte(repository, part, transfer.signal),
  );
  const { snapshots, damage, generation } = await readCatalog(repository);
  if (damage) check.report({ anomaly: damage.reason, blob_name: damage.blob, snapshots: [] });
  else if (generation > 0) await check.attempt(LATEST_CATALOG, [], () => readCatalogCopy(repository));
  for (const { snapshot, uuid } of snapshots) {
    await check.attempt(manifestBlob(uuid), [{ snapshot, uuid }], async () =>
      check.snapshot(await readManifest(repository, { snapshot, uuid })),
    );
  }
  // The blobs of a snapshot that was deleted meanwhile are rightly gone.
  const remaining = new Set((await readCatalog(repository)).snapshots.map(({ uuid }) => uuid));
  const anomalies = [...check.anomalies.values()].filter(
    (found) => found.snapshots.length === 0 || found.snapshots.some(({ uuid }) => remaining.has(uuid)),
  );
  return {
    generation,
    anomalies,
    checked: { snapshots: snapshots.length, blobs: check.seen.size, bytes: check.bytes },
  };
}

class IntegrityCheck {
  readonly anomalies = new Map<string, Anomaly>();
  readonly seen = new Set<string>();
  bytes = 0;

  constructor(private readonly checkPart: (part: Part) => Promise<unknown>) {}

  report(anomaly: Anomaly): void {
    this.anomalies.set(anomaly.blob_name, anomaly);
  }

  async attempt(
    blob: string,
    snapshots: Anomaly['snapshots'],
    read: () => Promise<unknown>,
    place: Pick<Anomaly, 'index' | 'shard'> = {},
  ): Promise<void> {
    try {
      await read();
    } catch (error) {
      if (!isUnreadable(error)) throw error;
      this.report({ anomaly: error.message, blob_name: blob, snapshots, ...place });
    }
  }

  async snapshot({ snapshot, uuid, indices }: Manifest): Promise<void> {
    for (const index of indices) {
      for (const [shard, saved] of index.shards.entries()) {
        const place = { index: { name: index.index, uuid: index.uuid }, shard };
        for (const part of isSaved(saved) ? saved.files.flatMap(partsOf) : []) {
          this.anomalies.get(part.blob)?.snapshots.push({ snapshot, uuid });
          if (this.seen.has(part.blob)) continue;
          this.seen.add(part.blob);
          this.bytes += part.size;
          await this.attempt(part.blob, [{ snapshot, uuid }], () => this.checkPart(part), place);
        }
      }
    }
  }
}

function readCatalogCopy(repository: Repository): Promise<unknown> {
  return readDocument(repository, LATEST_CATALOG).catch(missingIsDamage(repository, LATEST_CATALOG));
}

function readLastByte(repository: Repository, { blob, size }: Part, signal?: AbortSignal): Promise<Buffer> {
  return readRange(repository, blob, { offset: size - 1, length: 1 }, signal);
}
