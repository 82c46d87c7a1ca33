import type { IncomingMessage } from 'node:http';
import type { BlobContent } from '../../blob-store';
import type { HttpClient } from '../../remote/http-client';
import { ServiceError } from '../../remote/service-error';

type Parameters = Record<string, string | number | undefined>;

export interface FileStatus {
  pathSuffix: string;
  type: 'FILE' | 'DIRECTORY' | 'SYMLINK';
  length: number;
}

/** The operations of Hadoop's REST interface, on absolute paths. They throw `ServiceError`. */
export class WebHdfs {
  constructor(
    private readonly nameNode: URL,
    /** The parameters that say who is asking. */
    private readonly identity: Parameters,
    private readonly http: HttpClient,
  ) {}

  open(path: string, range?: { offset: number; length: number }, signal?: AbortSignal): Promise<Buffer> {
    const url = this.urlOf(path, { op: 'OPEN', ...range });
    return this.http.retrying(async () => {
      const answer = await this.http.send(url, { signal });
      const dataNode = this.dataNodeIn(answer, url);
      return this.bodyOf(dataNode ? await this.http.send(dataNode, { signal }) : answer);
    }, signal);
  }

  /** Makes the directories above the file too. The bytes are sent once, since content can be read only once. */
  async create(
    path: string,
    content: BlobContent,
    replication?: number,
    signal?: AbortSignal,
  ): Promise<void> {
    const url = this.urlOf(path, { op: 'CREATE', overwrite: 'true', replication });
    const dataNode = await this.http.retrying(async () => {
      const answer = await this.http.send(url, { method: 'PUT', signal });
      const target = this.dataNodeIn(answer, url);
      if (target) return target;
      await this.bodyOf(answer);
      throw new ServiceError(this.http.service, answer.statusCode, 'NoDataNode');
    }, signal);
    const headers = { 'content-type': 'application/octet-stream' };
    await this.bodyOf(await this.http.send(dataNode, { method: 'PUT', headers, content, signal }));
  }

  /** Atomic. False if the destination exists or the source does not. */
  async rename(path: string, destination: string): Promise<boolean> {
    const body = await this.call('PUT', path, { op: 'RENAME', destination });
    return this.parse<{ boolean: boolean }>(body).boolean;
  }

  /** Atomic. */
  async renameOver(path: string, destination: string): Promise<void> {
    await this.call('PUT', path, { op: 'RENAME', destination, renameoptions: 'OVERWRITE' });
  }

  /** Passes over what is missing, and refuses a directory that is not empty. */
  async delete(path: string): Promise<void> {
    await this.call('DELETE', path, { op: 'DELETE', recursive: 'false' });
  }

  async status(path: string): Promise<FileStatus | undefined> {
    return (await this.describe<{ FileStatus: FileStatus }>(path, 'GETFILESTATUS'))?.FileStatus;
  }

  /** A missing directory is an empty one. */
  async list(path: string): Promise<FileStatus[]> {
    const listing = await this.describe<{ FileStatuses: { FileStatus: FileStatus[] } }>(path, 'LISTSTATUS');
    return listing?.FileStatuses.FileStatus ?? [];
  }

  private async describe<T>(path: string, op: string): Promise<T | undefined> {
    try {
      return this.parse<T>(await this.call('GET', path, { op }));
    } catch (error) {
      if (isMissingFile(error)) return undefined;
      throw error;
    }
  }

  private call(method: string, path: string, parameters: Parameters): Promise<Buffer> {
    const url = this.urlOf(path, parameters);
    return this.http.retrying(async () => this.bodyOf(await this.http.send(url, { method })));
  }

  private urlOf(path: string, parameters: Parameters): URL {
    const url = new URL(`/webhdfs/v1${path.split('/').map(encodeURIComponent).join('/')}`, this.nameNode);
    for (const [name, value] of Object.entries({ ...parameters, ...this.identity })) {
      if (value !== undefined) url.searchParams.set(name, String(value));
    }
    return url;
  }

  private dataNodeIn(answer: IncomingMessage, asked: URL): URL | undefined {
    const target = this.http.redirectOf(answer, asked);
    if (!target) return undefined;
    const isEncryptedEnough = target.protocol === 'https:' || target.protocol === asked.protocol;
    if (isEncryptedEnough && target.pathname.startsWith('/webhdfs/v1/')) return target;
    throw new ServiceError(this.http.service, answer.statusCode, 'RedirectToNoDataNode');
  }

  private async bodyOf(response: IncomingMessage): Promise<Buffer> {
    const body = await this.http.bodyOf(response);
    if (response.statusCode! < 300) return body;
    const exception = /"exception"\s*:\s*"(\w+)"/.exec(body.toString())?.[1];
    throw new ServiceError(this.http.service, response.statusCode, exception);
  }

  private parse<T>(body: Buffer): T {
    try {
      return JSON.parse(body.toString()) as T;
    } catch {
      throw new ServiceError(this.http.service, undefined, 'NotJson');
    }
  }
}

/** Any other 404 comes from a server that is no name node. */
export function isMissingFile(error: unknown): boolean {
  return error instanceof ServiceError && error.code === 'FileNotFoundException';
}
