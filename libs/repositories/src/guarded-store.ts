import { AnnalError, isAnnalError, messageOf } from '#errors';
import type { BlobContent, BlobEntry, BlobStore, ReadOptions, WriteOptions } from './blob-store';
import { repositoryError } from './repository-type';

/** No word begins with a dot, so none is `..`, and none needs escaping in a path or a URL. */
const BLOB_NAME = /^[\w-][\w.-]*(\/[\w-][\w.-]*)*$/;

/** What holds for every type: checked names, no change to a read-only repository, and one error for an outage. */
export class GuardedStore implements BlobStore {
  constructor(
    private readonly store: BlobStore,
    private readonly repository: string,
    private readonly readOnly: boolean,
  ) {}

  read(name: string, options?: ReadOptions): Promise<Buffer> {
    return this.attempt([name], () => this.store.read(name, options), options?.signal);
  }

  async write(name: string, content: BlobContent, options?: WriteOptions): Promise<void> {
    this.checkWritable();
    await this.attempt([name], () => this.store.write(name, content, options), options?.signal);
  }

  /** It passes over names that Annal cannot have written. */
  async *list(prefix: string): AsyncIterable<BlobEntry> {
    if (prefix !== '') checkName(prefix.replace(/\/$/, ''));
    try {
      for await (const entry of this.store.list(prefix)) if (BLOB_NAME.test(entry.name)) yield entry;
    } catch (error) {
      throw this.explain(error);
    }
  }

  async delete(names: readonly string[]): Promise<void> {
    this.checkWritable();
    if (names.length > 0) await this.attempt(names, () => this.store.delete(names));
  }

  close(): void {
    this.store.close?.();
  }

  checkWritable(): void {
    if (this.readOnly) throw repositoryError(`the repository [${this.repository}] is read-only`);
  }

  private async attempt<T>(
    names: readonly string[],
    call: () => Promise<T>,
    signal?: AbortSignal,
  ): Promise<T> {
    names.forEach(checkName);
    try {
      signal?.throwIfAborted();
      return await call();
    } catch (error) {
      signal?.throwIfAborted();
      throw this.explain(error);
    }
  }

  private explain(error: unknown): AnnalError {
    if (isAnnalError(error)) return error;
    const reason = `the repository [${this.repository}] cannot be used: ${messageOf(error)}`;
    return new AnnalError('repository_unavailable_exception', reason);
  }
}

function checkName(name: string): void {
  if (!BLOB_NAME.test(name)) throw repositoryError(`[${name}] cannot be the name of a blob`);
}
