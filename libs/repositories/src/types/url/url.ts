import type { IncomingMessage } from 'node:http';
import { fileURLToPath } from 'node:url';
import { blobMissing, type BlobStore, type ReadOptions } from '../../blob-store';
import { ClientSettings, DEFAULT_READ_TIMEOUT, DEFAULT_RETRIES } from '../../remote/client-settings';
import { HttpClient, rangeHeaderOf } from '../../remote/http-client';
import { ServiceError } from '../../remote/service-error';
import { allowedPath } from '../../repo-paths';
import { repositoryError, type RepositoryType } from '../../repository-type';
import { FileStore } from '../fs';
import { ALLOWED_URLS, AllowedUrls, isPlain } from './allowed-urls';

/** More than a mirror in front of a content network needs. */
const MAX_REDIRECTS = 5;

export const READ_ONLY_URL: RepositoryType = {
  settings: ['url', 'http_max_retries', 'http_socket_timeout'],
  readOnly: true,
  async open(settings, environment) {
    const client = new ClientSettings(settings);
    const address = client.required('url');
    const timeoutMs = client.timeout('http_socket_timeout', DEFAULT_READ_TIMEOUT);
    const retries = client.count('http_max_retries', DEFAULT_RETRIES);
    if (/^file:/i.test(address))
      return new FileStore(await allowedPath(pathOf(address), environment.repoPaths));
    if (!/^https?:/i.test(address)) client.refuse('url', 'must begin with file:, http: or https:');

    const given = client.url('url', address);
    const root = new URL(given.origin + given.pathname.replace(/\/?$/, '/'));
    const allowed = new AllowedUrls(environment);
    if (!allowed.allows(given) && !allowed.allows(root)) throw notAllowed(`the URL [${root.href}]`);
    return new WebStore(root, allowed, new HttpClient(`the server at [${root.href}]`, timeoutMs, retries));
  },
};

function pathOf(address: string): string {
  try {
    if (!/[?#]/.test(address)) return fileURLToPath(address);
  } catch {
    // Refused below, in words that say how to mend it.
  }
  throw repositoryError('the repository setting [url] must look like file:///mnt/backups');
}

function notAllowed(what: string): Error {
  return repositoryError(`${what} is not allowed: it fits no pattern of the node setting [${ALLOWED_URLS}]`);
}

/** The files of an `fs` repository, as a web server shows them. */
class WebStore implements BlobStore {
  constructor(
    private readonly root: URL,
    private readonly allowed: AllowedUrls,
    private readonly http: HttpClient,
  ) {}

  read(name: string, { range, signal }: ReadOptions = {}): Promise<Buffer> {
    return this.http.retrying(async () => {
      const response = await this.follow(new URL(name, this.root), { range, signal });
      const status = response.statusCode;
      // A server that knows no ranges sends the whole file.
      if (status === 200) return this.http.bodyOf(response, range?.offset, range?.length);
      if (
        status === 206 &&
        range &&
        response.headers['content-range']?.startsWith(`bytes ${range.offset}-`)
      ) {
        return this.http.bodyOf(response, 0, range.length);
      }
      response.resume();
      if (status === 416) return Buffer.alloc(0);
      throw status === 404 || status === 410
        ? blobMissing(name)
        : new ServiceError(this.http.service, status);
    }, signal);
  }

  write = refuseChange;
  delete = refuseChange;

  list(): never {
    throw repositoryError('a repository on a web server cannot be listed');
  }

  private async follow(url: URL, { range, signal }: ReadOptions): Promise<IncomingMessage> {
    const headers = range && { range: rangeHeaderOf(range) };
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const response = await this.http.send(url, { headers, signal });
      const next = this.http.redirectOf(response, url);
      if (!next) return response;
      const staysInside = isPlain(next) && next.href.startsWith(this.root.href);
      // Its query is left out of the error, as a signed URL has its token there.
      if (!staysInside && !this.allowed.allows(next)) {
        throw notAllowed(`a redirect to [${next.protocol}//${next.host}${next.pathname}]`);
      }
      url = next;
    }
    throw repositoryError(`${this.http.service} redirects more than ${MAX_REDIRECTS} times`);
  }
}

function refuseChange(): never {
  throw repositoryError('a repository on a web server is read-only');
}
