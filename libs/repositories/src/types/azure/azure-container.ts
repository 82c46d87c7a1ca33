import type { BlockBlobCommitBlockListOptions, ContainerClient, RestError } from '@azure/storage-blob' with {
  'resolution-mode': 'import',
};
import type { BlobEntry, ReadOptions } from '../../blob-store';
import { type Bucket, type Upload, UPLOAD_ID } from '../../remote/bucket-store';
import { CONCURRENT_DELETES, eachAtOnce } from '../../remote/each-at-once';
import { gatherAnswer, md5Of } from '../../remote/parts';
import { codeOf, ServiceError } from '../../remote/service-error';
import { withDeadline } from './deadline';

/** The ids of a blob's blocks must be of one length, and it has at most 50,000. */
const BLOCK_NUMBER_DIGITS = 5;

export class AzureContainer implements Bucket {
  constructor(
    private readonly container: ContainerClient,
    private readonly name: string,
    /** For each call with its retries. The SDK's own time-out is only a request to the server. */
    private readonly timeoutMs: number,
    private readonly maxRetries: number,
  ) {}

  download(key: string, { range, signal }: ReadOptions): Promise<Buffer> {
    const blob = this.container.getBlobClient(key);
    return withDeadline(this.timeoutMs, signal, (abortSignal) => {
      const request = async () =>
        (await blob.download(range?.offset, range?.length, { abortSignal })).readableStreamBody;
      return gatherAnswer(request, this.maxRetries, abortSignal);
    });
  }

  async upload(upload: Upload, bytes: Buffer): Promise<void> {
    const blob = this.container.getBlockBlobClient(upload.key);
    await withDeadline(this.timeoutMs, upload.signal, (abortSignal) =>
      blob.upload(bytes, bytes.length, { ...optionsOf(upload), abortSignal }),
    );
  }

  /** Azure itself drops the blocks of an upload that is never committed. */
  async uploadParts(upload: Upload, parts: AsyncIterable<Buffer>): Promise<void> {
    const blob = this.container.getBlockBlobClient(upload.key);
    const blocks: string[] = [];
    for await (const part of parts) {
      const block = btoa(upload.id + String(blocks.length).padStart(BLOCK_NUMBER_DIGITS, '0'));
      const transactionalContentMD5 = Buffer.from(md5Of(part), 'base64');
      await withDeadline(this.timeoutMs, upload.signal, (abortSignal) =>
        blob.stageBlock(block, part, part.length, { transactionalContentMD5, abortSignal }),
      );
      blocks.push(block);
    }
    await withDeadline(this.timeoutMs, upload.signal, (abortSignal) =>
      blob.commitBlockList(blocks, { ...optionsOf(upload), abortSignal }),
    );
  }

  async uploadIdOf(key: string): Promise<string | undefined> {
    const blob = this.container.getBlobClient(key);
    const { metadata } = await withDeadline(this.timeoutMs, undefined, (abortSignal) =>
      blob.getProperties({ abortSignal }),
    );
    return metadata?.[UPLOAD_ID];
  }

  async *list(prefix: string): AsyncIterable<BlobEntry> {
    let continuationToken: string | undefined;
    do {
      const page = await withDeadline(this.timeoutMs, undefined, (abortSignal) =>
        this.container.listBlobsFlat({ prefix, abortSignal }).byPage({ continuationToken }).next(),
      );
      if (page.done) return;
      for (const { name, properties } of page.value.segment.blobItems) {
        yield { name, size: properties.contentLength! };
      }
      continuationToken = page.value.continuationToken;
    } while (continuationToken);
  }

  delete(keys: string[]): Promise<void> {
    return eachAtOnce(keys, CONCURRENT_DELETES, (key) =>
      withDeadline(this.timeoutMs, undefined, (abortSignal) =>
        this.container.getBlobClient(key).deleteIfExists({ deleteSnapshots: 'include', abortSignal }),
      ),
    );
  }

  explain(error: unknown): ServiceError {
    const { statusCode } = error as Partial<RestError>;
    // The SDK reports an answer that breaks off as aborted. Our own aborts have ended the call before that.
    const code = codeOf(error) === 'AbortError' ? 'ECONNRESET' : codeOf(error);
    return new ServiceError(`the Azure container [${this.name}]`, statusCode, code);
  }

  isMissing({ code }: ServiceError): boolean {
    return code === 'BlobNotFound';
  }

  isTaken({ status, code }: ServiceError): boolean {
    return status === 412 || code === 'BlobAlreadyExists';
  }
}

function optionsOf({ id, createOnly }: Upload): BlockBlobCommitBlockListOptions {
  return { metadata: { [UPLOAD_ID]: id }, conditions: createOnly ? { ifNoneMatch: '*' } : {} };
}
