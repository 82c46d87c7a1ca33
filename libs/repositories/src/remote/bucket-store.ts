import { randomUUID } from 'node:crypto';
import { isAnnalError } from '#errors';
import { parseByteSize } from '#notation';
import {
  type BlobContent,
  type BlobEntry,
  blobExists,
  blobMissing,
  type BlobStore,
  type ReadOptions,
  type WriteOptions,
} from '../blob-store';
import { repositoryError, type RepositorySettings, requiredSetting } from '../repository-type';
import { gather, partsOf } from './parts';
import type { ServiceError } from './service-error';

/** The settings of every repository in a cloud's object store. */
export const BUCKET_SETTINGS = ['client', 'base_path', 'buffer_size'];

/** S3 takes no smaller part. */
const MIN_PART_BYTES = 5 * 1024 ** 2;
/** Google takes only multiples of this. */
const PART_UNIT_BYTES = 256 * 1024;
/** A part is held in memory. */
const MAX_PART_BYTES = 1024 ** 3;
/** For each upload: small beside a node's memory, and large enough that a request's overhead is lost in it. */
const DEFAULT_PART_SIZE = '8mb';
/** S3 joins at most 10,000 parts, and the others more. */
export const MAX_OBJECT_BYTES = 10_000 * MIN_PART_BYTES;

/** The key in an object's metadata that holds `Upload.id`. Azure allows only an identifier. */
export const UPLOAD_ID = 'annalupload';

export interface Upload extends WriteOptions {
  key: string;
  /** Tells this upload from any other of the same key. */
  id: string;
}

/** What differs between the clouds' object stores. Its methods throw whatever `explain` takes. */
export interface Bucket {
  download(key: string, options: ReadOptions): Promise<Buffer>;
  upload(upload: Upload, bytes: Buffer): Promise<void>;
  /** The object appears only after `parts` has ended. */
  uploadParts(upload: Upload, parts: AsyncIterable<Buffer>): Promise<void>;
  uploadIdOf(key: string): Promise<string | undefined>;
  /** The entries are named by their keys. */
  list(prefix: string): AsyncIterable<BlobEntry>;
  delete(keys: string[]): Promise<void>;
  explain(error: unknown): ServiceError;
  /** Whether the object is missing, and not the bucket. */
  isMissing(error: ServiceError): boolean;
  /** Whether a create-only upload found its key taken. */
  isTaken(error: ServiceError): boolean;
  close?(): void;
}

/** Blobs as the objects under a `base_path`. */
export class BucketStore implements BlobStore {
  private readonly root: string;
  private readonly partBytes: number;

  constructor(
    private readonly bucket: Bucket,
    settings: RepositorySettings,
  ) {
    this.root = rootOf(settings.base_path ?? '');
    this.partBytes = partBytesOf(settings);
  }

  async read(name: string, options: ReadOptions = {}): Promise<Buffer> {
    try {
      return await this.bucket.download(this.root + name, options);
    } catch (error) {
      const failure = this.bucket.explain(error);
      if (this.bucket.isMissing(failure)) throw blobMissing(name);
      if (failure.status === 416) return Buffer.alloc(0);
      throw failure;
    }
  }

  async write(name: string, content: BlobContent, options: WriteOptions = {}): Promise<void> {
    const upload = { ...options, key: this.root + name, id: randomUUID() };
    try {
      if (content.size <= this.partBytes) await this.bucket.upload(upload, await gather(content.chunks));
      else await this.bucket.uploadParts(upload, partsOf(content, this.partBytes));
    } catch (error) {
      if (isAnnalError(error)) throw error;
      const failure = this.bucket.explain(error);
      if (!options.createOnly || !this.bucket.isTaken(failure)) throw failure;
      // If an answer was lost, the SDK's next attempt met the object of its first.
      const winner = await this.bucket.uploadIdOf(upload.key).catch(this.fail);
      if (winner !== upload.id) throw blobExists(name);
    }
  }

  async *list(prefix: string): AsyncIterable<BlobEntry> {
    try {
      for await (const { name, size } of this.bucket.list(this.root + prefix)) {
        yield { name: name.slice(this.root.length), size };
      }
    } catch (error) {
      this.fail(error);
    }
  }

  delete(names: readonly string[]): Promise<void> {
    return this.bucket.delete(names.map((name) => this.root + name)).catch(this.fail);
  }

  close(): void {
    this.bucket.close?.();
  }

  private readonly fail = (error: unknown): never => {
    throw this.bucket.explain(error);
  };
}

export function bucketNameOf(settings: RepositorySettings): string {
  const name = requiredSetting(settings, 'bucket');
  if (/^\w[\w.-]*$/.test(name)) return name;
  throw repositoryError('the repository setting [bucket] must be the plain name of a bucket');
}

/** Bytes: the `buffer_size` setting. */
function partBytesOf(settings: RepositorySettings): number {
  const bytes = parseByteSize(settings.buffer_size ?? DEFAULT_PART_SIZE, 'buffer_size');
  if (bytes >= MIN_PART_BYTES && bytes <= MAX_PART_BYTES) return bytes - (bytes % PART_UNIT_BYTES);
  throw repositoryError('[buffer_size] must be from 5mb to 1gb');
}

/** Empty, or ending in a slash. */
export function rootOf(path: string): string {
  const folders = path.split('/').filter((folder) => folder !== '');
  if (folders.some((folder) => /^\.\.?$|[\\\p{Cc}\p{Cs}]/u.test(folder))) {
    throw repositoryError(
      `the path [${path}] must have no . or .. in it, and no backslash or control character`,
    );
  }
  return folders.map((folder) => `${folder}/`).join('');
}
