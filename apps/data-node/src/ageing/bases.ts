import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import { EventLog } from '#events';
import {
  type Generation,
  indexByUuid,
  type IndexMetadata,
  indexNotFound,
  MetadataView,
  type Trim,
} from '#metadata';
import { ReadCommitFile, SealGeneration } from '#protocol';
import {
  type Base,
  COMMIT_FILE,
  copyFromPeer,
  notAvailable,
  readCommit,
  rebuildGeneration,
  type ShardDirectory,
  type ShardResources,
} from '#shard';
import { ShardClient } from '#shard-client';
import { downloadFile, openStoredFiles, type SavedFiles } from '#snapshots';
import { SavedArchives } from './saved-archives';

/** The shard that a base is for. */
interface Site extends ShardResources {
  shard: number;
  signal: AbortSignal;
}

/** Finds the files that a shard begins from where its log is not enough: a generation's, or a trimmed index's. */
@Injectable()
export class Bases {
  constructor(
    private readonly shards: ShardClient,
    private readonly metadata: MetadataView,
    private readonly log: EventLog,
    private readonly saved: SavedArchives,
  ) {}

  of({ uuid, name, generation, trim }: IndexMetadata, site: Site): Base | undefined {
    if (generation)
      return { position: 0, fetch: (directory) => this.fetchGeneration(directory, name, generation, site) };
    if (!trim) return undefined;
    return {
      position: trim.positions[site.shard],
      fetch: (directory) => this.fetchTrimmed(directory, uuid, trim, site),
    };
  }

  private async fetchTrimmed(directory: ShardDirectory, uuid: string, trim: Trim, site: Site): Promise<void> {
    const { generations } = this.saved;
    const manifest = await generations.manifestOf(trim);
    const saved = manifest.indices.find((index) => index.uuid === uuid)!;
    await download(directory, await generations.filesOf(trim.repository, manifest, saved), site);
  }

  /** From the parent while that still has them, else from the snapshot that it was trimmed to, else from its log. */
  private async fetchGeneration(
    directory: ShardDirectory,
    name: string,
    generation: Generation,
    site: Site,
  ): Promise<void> {
    const parent = indexByUuid(this.metadata.current, generation.parent);
    if (!parent) throw indexNotFound(name);
    if (await this.copyFromParent(directory, parent, generation, site)) return;
    const { trim } = parent;
    const { generations } = this.saved;
    const saved =
      trim &&
      (await generations.find(
        trim.repository,
        await generations.manifestOf(trim),
        parent.uuid,
        generation.until,
      ));
    if (saved) return download(directory, saved, site);
    const stream = this.log.shard(parent.uuid, site.shard);
    await rebuildGeneration(directory, { ...site, ...generation, stream, base: this.of(parent, site) });
  }

  private async copyFromParent(
    directory: ShardDirectory,
    parent: IndexMetadata,
    { until }: Generation,
    { shard, signal }: Site,
  ): Promise<boolean> {
    const commit = await this.shards.call(parent, shard, SealGeneration, { until }, { signal });
    if (!commit) return false;
    await copyFromPeer(directory, {
      list: () => Promise.resolve({ commit }),
      read: async (file, offset) => {
        const piece = await this.shards.call(parent, shard, ReadCommitFile, { file, offset }, { signal });
        // Another copy has become the parent's primary, and has files of its own.
        if (!piece) throw notAvailable();
        return piece;
      },
    });
    return true;
  }
}

async function download(
  directory: ShardDirectory,
  { repository, shards }: SavedFiles,
  { shard, signal }: Site,
): Promise<void> {
  for (const file of shards[shard]) {
    if (file.name !== COMMIT_FILE)
      await downloadFile(repository, file, join(directory.path, file.name), { signal });
  }
  const commit = await readCommit(openStoredFiles(repository, shards[shard], signal));
  await directory.writeCommit(commit);
}
