import type { IncomingHttpHeaders } from 'node:http';
import { type BlobEntry, contentOf, type ReadOptions } from '../../blob-store';
import { type Bucket, type Upload, UPLOAD_ID } from '../../remote/bucket-store';
import { CONCURRENT_DELETES, eachAtOnce } from '../../remote/each-at-once';
import { type HttpClient, type HttpRequest, rangeHeaderOf } from '../../remote/http-client';
import { md5Of } from '../../remote/parts';
import { codeOf, ServiceError } from '../../remote/service-error';

/** The status by which a resumable upload asks for more. */
const INCOMPLETE = 308;
const OCTETS = 'application/octet-stream';

interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

interface Listing {
  items?: { name: string; size: string }[];
  nextPageToken?: string;
}

/** A bucket behind Google Cloud Storage's JSON API. */
export class GcsBucket implements Bucket {
  constructor(
    private readonly endpoint: URL,
    private readonly name: string,
    private readonly http: HttpClient,
    /** For each request, with a token that is still good. */
    private readonly headers: () => Record<string, string>,
  ) {}

  async download(key: string, { range, signal }: ReadOptions): Promise<Buffer> {
    const headers = range && { range: rangeHeaderOf(range) };
    const { status, body } = await this.call(this.objectUrl(key, { alt: 'media' }), { headers, signal });
    return range && status === 200 ? body.subarray(range.offset, range.offset + range.length) : body;
  }

  async upload(upload: Upload, bytes: Buffer): Promise<void> {
    const resource = JSON.stringify({ ...resourceOf(upload), md5Hash: md5Of(bytes) });
    const head = (type: string): string => `--${upload.id}\r\nContent-Type: ${type}\r\n\r\n`;
    const before = Buffer.from(`${head('application/json')}${resource}\r\n${head(OCTETS)}`);
    const after = Buffer.from(`\r\n--${upload.id}--`);
    await this.call(this.uploadUrl(upload, 'multipart'), {
      method: 'POST',
      headers: { 'content-type': `multipart/related; boundary=${upload.id}` },
      content: { size: before.length + bytes.length + after.length, chunks: [before, bytes, after] },
      signal: upload.signal,
    });
  }

  /** The last part commits the object, so each is held until the content has gone on or ended. */
  async uploadParts(upload: Upload, parts: AsyncIterable<Buffer>): Promise<void> {
    const session = await this.beginSession(upload);
    let held: Buffer | undefined;
    let offset = 0;
    try {
      for await (const part of parts) {
        if (held) offset = await this.sendPart(session, held, offset, false, upload.signal);
        held = part;
      }
      await this.sendPart(session, held!, offset, true, upload.signal);
    } catch (error) {
      await this.attempt(session, { method: 'DELETE' }).catch(() => {});
      throw error;
    }
  }

  async uploadIdOf(key: string): Promise<string | undefined> {
    const { body } = await this.call(this.objectUrl(key));
    return (JSON.parse(body.toString()) as { metadata?: Record<string, string> }).metadata?.[UPLOAD_ID];
  }

  async *list(prefix: string): AsyncIterable<BlobEntry> {
    let pageToken: string | undefined;
    do {
      const { body } = await this.call(this.urlOf('', '', { prefix, ...(pageToken && { pageToken }) }));
      const page = JSON.parse(body.toString()) as Listing;
      for (const { name, size } of page.items ?? []) yield { name, size: Number(size) };
      pageToken = page.nextPageToken;
    } while (pageToken);
  }

  delete(keys: string[]): Promise<void> {
    return eachAtOnce(keys, CONCURRENT_DELETES, (key) =>
      this.call(this.objectUrl(key), { method: 'DELETE' }).catch((error: unknown) => {
        if (!this.isMissing(this.explain(error))) throw error;
      }),
    );
  }

  explain(error: unknown): ServiceError {
    return error instanceof ServiceError
      ? error
      : new ServiceError(this.http.service, undefined, codeOf(error));
  }

  isMissing({ status, code }: ServiceError): boolean {
    return status === 404 && code !== 'NoSuchBucket';
  }

  isTaken({ status }: ServiceError): boolean {
    return status === 412;
  }

  private async beginSession(upload: Upload): Promise<URL> {
    const { headers } = await this.call(this.uploadUrl(upload, 'resumable'), {
      method: 'POST',
      headers: { 'content-type': 'application/json', 'x-upload-content-type': OCTETS },
      content: contentOf(Buffer.from(JSON.stringify(resourceOf(upload)))),
      signal: upload.signal,
    });
    // Behind a proxy the service does not know the address by which it is reached.
    const { pathname, search } = new URL(headers.location!);
    return new URL(this.endpoint.origin + pathname + search);
  }

  /** Gives the offset after the part. Of a part that is sent again, the service skips what it already has. */
  private sendPart(
    session: URL,
    part: Buffer,
    offset: number,
    isLast: boolean,
    signal?: AbortSignal,
  ): Promise<number> {
    const end = offset + part.length;
    const headers = {
      'content-type': OCTETS,
      'content-range': `bytes ${offset}-${end - 1}/${isLast ? end : '*'}`,
    };
    return this.http.retrying(async () => {
      const answer = await this.attempt(session, {
        method: 'PUT',
        headers,
        content: contentOf(part),
        signal,
      });
      const isKept = isLast ? answer.status !== INCOMPLETE : answer.headers.range === `bytes=0-${end - 1}`;
      if (isKept) return end;
      throw new ServiceError(this.http.service, undefined, 'PartNotKept');
    }, signal);
  }

  private call(url: URL, request: HttpRequest = {}): Promise<Answer> {
    return this.http.retrying(() => this.attempt(url, request), request.signal);
  }

  private async attempt(url: URL, request: HttpRequest): Promise<Answer> {
    const response = await this.http.send(url, {
      ...request,
      headers: { ...this.headers(), ...request.headers },
    });
    const [status, body] = [response.statusCode!, await this.http.bodyOf(response)];
    const goesOn = status === INCOMPLETE && request.method === 'PUT';
    if (status < 300 || goesOn) return { status, headers: response.headers, body };
    // Only its words tell a missing bucket from a missing object.
    const code = body.includes('bucket does not exist') ? 'NoSuchBucket' : undefined;
    throw new ServiceError(this.http.service, status, code);
  }

  private objectUrl(key: string, query: Record<string, string> = {}): URL {
    return this.urlOf('', `/${encodeURIComponent(key)}`, query);
  }

  private uploadUrl({ key, createOnly }: Upload, uploadType: string): URL {
    return this.urlOf('/upload', '', {
      uploadType,
      name: key,
      ...(createOnly && { ifGenerationMatch: '0' }),
    });
  }

  private urlOf(before: string, after: string, query: Record<string, string>): URL {
    const url = new URL(
      `${this.endpoint.href.replace(/\/$/, '')}${before}/storage/v1/b/${this.name}/o${after}`,
    );
    url.search = new URLSearchParams(query).toString();
    return url;
  }
}

function resourceOf({ key, id }: Upload): object {
  return { name: key, contentType: OCTETS, metadata: { [UPLOAD_ID]: id } };
}
