import { createHash } from 'node:crypto';
import type { Clock, Micros } from '#events';
import { stringifyJson } from '#json';
import { Frontier, toHex } from '#merkle';
import { listBlobs, type Repository } from '#repositories';
import type { HeldCommit, HeldFile } from '#shard';
import { countOf, type FileCount, type SavedShard } from './format/manifest';
import { newDataBlob, partsOf, type StoredFile } from './format/stored-file';
import { isSameFile, uploadFile } from './format/upload';

/**
 * A shard with more than this share of its bytes to upload is tidied first, since it would do that once idle, and
 * the next snapshot would have to upload it all again. With less, tidying could cost more than it saves.
 */
const TIDY_FIRST_SHARE = 0.1;

export interface UploadProgress {
  stage: 'INIT' | 'STARTED' | 'DONE' | 'FAILURE';
  total: FileCount;
  /** What the repository lacked. */
  incremental: FileCount;
  processed: FileCount;
  startedAt: Micros;
  endedAt?: Micros;
  reason?: string;
}

export interface UploadOrder {
  repository: Repository;
  indexUuid: string;
  shard: number;
  /** The same shard in the last snapshot that has it. */
  previous?: SavedShard;
  /** Gives the same events in tidied segments, if the shard is idle. */
  tidy(): Promise<HeldCommit | undefined>;
  signal: AbortSignal;
}

export function noProgress(startedAt: Micros): UploadProgress {
  return { stage: 'INIT', total: countOf([]), incremental: countOf([]), processed: countOf([]), startedAt };
}

/** Copies what a repository lacks of one held commit. */
export class ShardUpload {
  constructor(
    private readonly order: UploadOrder,
    private readonly progress: UploadProgress,
    private readonly clock: Clock,
  ) {}

  /** The caller releases `held`. */
  async run(held: HeldCommit): Promise<SavedShard> {
    const { previous } = this.order;
    const present = await this.presentFiles();
    const isUnchanged = previous?.fingerprint === this.fingerprintOf(held);
    if (isUnchanged && present.length === previous.files.length) return this.saved(held, present);
    const fresh = held.files.filter(
      (file) => file.isSegment && !present.some(({ name }) => name === file.name),
    );
    const isMuch = countOf(fresh).bytes > TIDY_FIRST_SHARE * countOf(held.files).bytes;
    const tidied = isMuch ? await this.order.tidy() : undefined;
    try {
      return this.saved(tidied ?? held, await this.upload((tidied ?? held).files, present));
    } finally {
      tidied?.release();
    }
  }

  private async upload(files: HeldFile[], present: StoredFile[]): Promise<StoredFile[]> {
    const { repository, indexUuid, shard, signal } = this.order;
    const stored: StoredFile[] = [];
    const lacking: HeldFile[] = [];
    for (const file of files) {
      const namesake = present.find(({ name }) => name === file.name);
      if (namesake && (await isSameFile(file, namesake))) stored.push(namesake);
      else lacking.push(file);
    }
    const processed = countOf([]);
    Object.assign(this.progress, {
      stage: 'STARTED',
      total: countOf(files),
      incremental: countOf(lacking),
      processed,
    });
    const transfer = { signal, onBytes: (bytes: number) => void (processed.bytes += bytes) };
    for (const file of lacking) {
      stored.push(await uploadFile(repository, file, newDataBlob(indexUuid, shard, file.name), transfer));
      processed.files++;
    }
    return stored;
  }

  /** The previous snapshot's files whose blobs are all there at their sizes, so that a loss is not handed on. */
  private async presentFiles(): Promise<StoredFile[]> {
    const { repository, previous } = this.order;
    const files = previous?.files ?? [];
    const sizes = new Map<string, number>();
    for (const folder of new Set(files.map(({ blob }) => blob.slice(0, blob.lastIndexOf('/') + 1)))) {
      for (const { name, size } of await listBlobs(repository.store, folder)) sizes.set(name, size);
    }
    return files.filter((file) => partsOf(file).every(({ blob, size }) => sizes.get(blob) === size));
  }

  private saved(held: HeldCommit, files: StoredFile[]): SavedShard {
    const { frontier, progress } = held.commit;
    const endedAt = this.clock.now();
    Object.assign(this.progress, { stage: 'DONE', total: countOf(files), endedAt });
    return {
      files,
      until: progress.time,
      tree: { size: frontier.size, root: toHex(new Frontier(frontier).root()) },
      fingerprint: this.fingerprintOf(held),
      uploaded: this.progress.incremental,
      started_at: this.progress.startedAt,
      ended_at: endedAt,
    };
  }

  private fingerprintOf({ commit }: HeldCommit): string {
    const { segments: _segments, progress: _progress, commands: _commands, ...rest } = commit;
    return createHash('sha256').update(this.order.indexUuid).update(stringifyJson(rest)).digest('base64url');
  }
}
