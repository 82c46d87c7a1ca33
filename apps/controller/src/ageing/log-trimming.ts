import { Injectable, type OnModuleInit } from '@nestjs/common';
import { EventLog } from '#events';
import {
  ageingIndexOf,
  horizonOf,
  indexByUuid,
  type IndexMetadata,
  MetadataView,
  type Trim,
} from '#metadata';
import type { TrimLog } from '#protocol';
import { commitOfGeneration, readCommit } from '#shard';
import {
  findSnapshot,
  incomplete,
  type Manifest,
  openStoredFiles,
  type SavedFiles,
  SavedGenerations,
} from '#snapshots';
import type { RequestOf, ResponseOf } from '#transport';
import { MetadataWriter } from '../commands/metadata-writer';
import { BackgroundWork } from '../snapshots/background-work';
import { readBack } from '../snapshots/read-back';
import { RepositoriesService } from '../snapshots/repositories.service';

/** Drops the start of an index's log, once a snapshot is known to be able to stand in for it. */
@Injectable()
export class LogTrimming implements OnModuleInit {
  private readonly generations: SavedGenerations;

  constructor(
    private readonly view: MetadataView,
    private readonly writer: MetadataWriter,
    private readonly log: EventLog,
    private readonly repositories: RepositoriesService,
    private readonly background: BackgroundWork,
  ) {
    this.generations = new SavedGenerations((name) => repositories.open(name));
  }

  /** The event comes before the purge, so a crash between them leaves only a purge to do. */
  onModuleInit(): void {
    this.background.onTakeover(({ indices }) => {
      for (const index of indices.values()) {
        this.purge(index).catch((error: unknown) =>
          this.background.warn(`cannot trim the log of [${index.name}]`, error),
        );
      }
    });
  }

  async trim(request: Omit<RequestOf<typeof TrimLog>, 'timeoutMs'>): Promise<ResponseOf<typeof TrimLog>> {
    const index = ageingIndexOf(await this.view.fresh(), request.name);
    const manifest = await findSnapshot(await this.repositories.open(request.repository), request.snapshot);
    const trim = await this.check(index, request.repository, manifest);
    const { after } = await this.writer.write(
      { type: 'trim_log', name: index.name, uuid: index.uuid, trim },
      request.origin,
    );
    await this.purge(indexByUuid(after, index.uuid)!);
    return { index: index.name, trim };
  }

  private async purge({ uuid, trim }: IndexMetadata): Promise<void> {
    for (const [shard, position] of (trim?.positions ?? []).entries())
      await this.log.trimShard(uuid, shard, position);
  }

  /** Reads every byte that a rebuild would need, but for what the trim before has read and pins. */
  private async check(index: IndexMetadata, repository: string, manifest: Manifest): Promise<Trim> {
    const saved = manifest.indices.find(({ uuid }) => uuid === index.uuid);
    if (!saved) throw incomplete(manifest, `[${index.name}], or has an earlier index of that name`);
    const own = await this.generations.filesOf(repository, manifest, saved);
    await readShardsBack(own);
    const commits = await Promise.all(
      own.shards.map((files) => readCommit(openStoredFiles(own.repository, files))),
    );
    const pointers = saved.history?.pointers ?? [];
    const sealed = commits.flatMap((commit) =>
      commit.leaves.map(({ until }) => until).filter((until) => !commitOfGeneration(commit, until)),
    );
    for (const until of new Set(sealed)) {
      const pointer = pointers.find((other) => other.until === until);
      if (until <= horizonOf(index)) continue;
      const files = await this.generations.get(repository, manifest, index.uuid, until);
      const wasRead = pointer && index.trim?.pointers.some(({ uuid }) => uuid === pointer.uuid);
      if (!wasRead) await readShardsBack(files);
    }
    const positions = commits.map(({ progress }) => progress.position);
    return { repository, snapshot: manifest.snapshot, uuid: manifest.uuid, positions, pointers };
  }
}

function readShardsBack({ repository, shards }: SavedFiles): Promise<void> {
  return readBack(repository, shards.flat());
}
