import { posix } from 'node:path';
import {
  type BlobContent,
  type BlobEntry,
  blobExists,
  blobMissing,
  type BlobStore,
  type ReadOptions,
  type WriteOptions,
} from '../../blob-store';
import { pendingNameOf } from '../../pending-name';
import { rootOf } from '../../remote/bucket-store';
import { ClientSettings, DEFAULT_READ_TIMEOUT, DEFAULT_RETRIES } from '../../remote/client-settings';
import { CONCURRENT_DELETES, eachAtOnce } from '../../remote/each-at-once';
import { HttpClient } from '../../remote/http-client';
import { ServiceError } from '../../remote/service-error';
import { repositoryError, type RepositoryType, requiredSetting } from '../../repository-type';
import { isMissingFile, WebHdfs } from './web-hdfs';

export const HDFS: RepositoryType = {
  settings: ['client', 'uri', 'path', 'replication_factor'],
  open(settings, environment) {
    const client = ClientSettings.of('hdfs', settings, environment);
    const nameNode = nameNodeOf(
      client,
      settings.uri ?? client.text('uri') ?? requiredSetting(settings, 'uri'),
    );
    const delegation = client.text('delegation_token');
    const bound = client.ofNode('uri');
    if (delegation && (!bound || nameNodeOf(client, bound).href !== nameNode.href)) {
      throw repositoryError("a delegation token is sent only to the [uri] in its client's node settings");
    }
    const http = new HttpClient(
      `HDFS at [${nameNode.host}]`,
      client.timeout('read_timeout', DEFAULT_READ_TIMEOUT),
      client.count('max_retries', DEFAULT_RETRIES),
    );
    const identity = delegation ? { delegation } : { 'user.name': client.text('user') };
    const replication = settings.replication_factor ? client.count('replication_factor', 1, 1) : undefined;
    const root = `/${rootOf(requiredSetting(settings, 'path'))}`;
    return new HdfsStore(new WebHdfs(nameNode, identity, http), root, replication);
  },
};

function nameNodeOf(client: ClientSettings, uri: string): URL {
  if (!/^(s?webhdfs|https?):\/\//i.test(uri)) {
    client.refuse('uri', 'must look like webhdfs://namenode:9870 or swebhdfs://…; hdfs:// is not supported');
  }
  const url = client.url('uri', uri.replace(/^webhdfs/i, 'http').replace(/^swebhdfs/i, 'https'));
  if (url.pathname !== '/') client.refuse('uri', 'must have no path; that goes in the setting [path]');
  return url;
}

/** Blobs as files. A file can be seen while it is written, so it gets its name by a rename. */
class HdfsStore implements BlobStore {
  constructor(
    private readonly hdfs: WebHdfs,
    /** Begins and ends with a slash. */
    private readonly root: string,
    private readonly replication?: number,
  ) {}

  async read(name: string, { range, signal }: ReadOptions = {}): Promise<Buffer> {
    try {
      return await this.hdfs.open(this.root + name, range, signal);
    } catch (error) {
      if (isMissingFile(error)) throw blobMissing(name);
      // An offset at or past the end is refused with the status of a missing permission.
      if (!range || !(error instanceof ServiceError) || error.status !== 403) throw error;
      const file = await this.hdfs.status(this.root + name);
      if (file && range.offset >= file.length) return Buffer.alloc(0);
      throw error;
    }
  }

  async write(name: string, content: BlobContent, { createOnly, signal }: WriteOptions = {}): Promise<void> {
    const path = this.root + name;
    const pending = pendingNameOf(path);
    try {
      await this.hdfs.create(pending, content, this.replication, signal);
      if (!createOnly) return await this.hdfs.renameOver(pending, path);
      if (await this.hdfs.rename(pending, path)) return;
      // If an answer was lost, the next attempt found that the first had already moved the file.
      if (await this.hdfs.status(pending)) throw blobExists(name);
      if (!(await this.hdfs.status(path))) throw blobMissing(name);
    } catch (error) {
      await this.hdfs.delete(pending).catch(() => {});
      throw error;
    }
  }

  list(prefix: string): AsyncIterable<BlobEntry> {
    return this.walk(prefix.slice(0, prefix.lastIndexOf('/') + 1), prefix);
  }

  async delete(names: readonly string[]): Promise<void> {
    await eachAtOnce(names, CONCURRENT_DELETES, (name) => this.hdfs.delete(this.root + name));
    for (const folder of new Set(names.map((name) => posix.dirname(name)))) await this.removeIfEmpty(folder);
  }

  private async *walk(folder: string, prefix: string): AsyncIterable<BlobEntry> {
    for (const { pathSuffix, type, length } of await this.hdfs.list(this.root + folder)) {
      const name = folder + pathSuffix;
      if (!name.startsWith(prefix)) continue;
      if (type === 'DIRECTORY') yield* this.walk(`${name}/`, prefix);
      else if (type === 'FILE') yield { name, size: length };
    }
  }

  /** Each directory takes memory in the name node. */
  private async removeIfEmpty(folder: string): Promise<void> {
    try {
      for (; folder !== '.'; folder = posix.dirname(folder)) await this.hdfs.delete(this.root + folder);
    } catch {
      // It still has files.
    }
  }
}
