import { AnnalError } from '#errors';
import type { Repository } from '#repositories';
import type { ByteSource } from '#segments';
import type { CommitFiles } from '#shard';
import { downloadFile } from '../format/download';
import { fileNamed, openStoredFile, type StoredFile, type Transfer } from '../format/stored-file';
import type { ReadCounts } from './shared-cache';

/** Milliseconds that a read waits for the repository, retries included: a search must fail, and not hang. */
const READ_TIMEOUT_MS = 10_000;
/** Bytes in one request, so that a long read is not taken for a silent repository. */
const MAX_REQUEST_BYTES = 8 * 1024 * 1024;

/** Where the reads of one file of a mounted shard were served from. */
export interface FileReads extends ReadCounts {
  name: string;
  size: number;
  repositoryReads: number;
  repositoryBytes: number;
}

/** How to reach a shard in a snapshot. */
export interface SnapshotAccess {
  /** Asked each time, since its settings may change. */
  repository(): Promise<Repository>;
  /** As the manifest lists them. */
  files(): Promise<StoredFile[]>;
}

/** Reads the files of one shard from its repository, and counts every byte. */
export class ShardInSnapshot {
  private readonly closing = new AbortController();
  private readonly reads = new Map<string, FileReads>();
  private listing?: Promise<StoredFile[]>;

  constructor(private readonly access: SnapshotAccess) {}

  /** Aborts when it closes. */
  get signal(): AbortSignal {
    return this.closing.signal;
  }

  /** Read once. */
  files(): Promise<StoredFile[]> {
    return (this.listing ??= this.inTime(() => this.access.files()).catch((error: unknown) => {
      this.listing = undefined;
      throw error;
    }));
  }

  /** `through` puts something in front of each file. */
  async open(through = (source: ByteSource, _file: StoredFile) => source): Promise<CommitFiles> {
    const files = await this.files();
    return (name) => {
      const file = fileNamed(files, name);
      const read = (offset: number, length: number) => this.read(file, offset, length);
      return through({ name, size: file.size, read, close() {} }, file);
    };
  }

  async download(file: StoredFile, path: string, onBytes: Required<Transfer>['onBytes']): Promise<void> {
    const counts = this.readsOf(file);
    await downloadFile(await this.access.repository(), file, path, {
      signal: this.signal,
      onBytes(bytes, throttledMs) {
        counts.repositoryReads++;
        counts.repositoryBytes += bytes;
        onBytes(bytes, throttledMs);
      },
    });
  }

  readsOf({ name, size }: { name: string; size: number }): FileReads {
    const none = { name, size, repositoryReads: 0, repositoryBytes: 0, cachedReads: 0, cachedBytes: 0 };
    if (!this.reads.has(name)) this.reads.set(name, none);
    return this.reads.get(name)!;
  }

  statistics(): FileReads[] {
    return [...this.reads.values()].map((reads) => ({ ...reads }));
  }

  close(): void {
    this.closing.abort();
  }

  private async read(file: StoredFile, offset: number, length: number): Promise<Buffer> {
    const counts = this.readsOf(file);
    const pieces: Buffer[] = [];
    for (let done = 0; done < length; done += MAX_REQUEST_BYTES) {
      const size = Math.min(MAX_REQUEST_BYTES, length - done);
      const request = async (signal: AbortSignal) =>
        openStoredFile(await this.access.repository(), file, signal).read(offset + done, size);
      pieces.push(await this.inTime(request));
      counts.repositoryReads++;
      counts.repositoryBytes += size;
    }
    return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
  }

  /** It does not wait for `request` to heed the signal, which a read of a dead network mount cannot. */
  private inTime<T>(request: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const deadline = new AbortController();
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        const reason = `its repository has not answered in ${READ_TIMEOUT_MS / 1000} seconds`;
        reject(new AnnalError('repository_unavailable_exception', reason));
        deadline.abort();
      }, READ_TIMEOUT_MS).unref();
      request(deadline.signal)
        .then(resolve, reject)
        .finally(() => clearTimeout(timer));
    });
  }
}
