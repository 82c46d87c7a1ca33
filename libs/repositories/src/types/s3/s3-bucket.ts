import type { CompletedPart, PutObjectRequest, S3, S3ServiceException } from '@aws-sdk/client-s3';
import type { BlobEntry, ReadOptions } from '../../blob-store';
import { type Bucket, type Upload, UPLOAD_ID } from '../../remote/bucket-store';
import { rangeHeaderOf } from '../../remote/http-client';
import { gatherAnswer, md5Of } from '../../remote/parts';
import { codeOf, ServiceError } from '../../remote/service-error';

/** The most keys that S3 deletes in one request. */
const KEYS_PER_DELETE = 1000;

type Place = Pick<PutObjectRequest, 'Bucket' | 'ExpectedBucketOwner'>;
export type ObjectOptions = Pick<
  PutObjectRequest,
  'ACL' | 'StorageClass' | 'ServerSideEncryption' | 'SSEKMSKeyId'
>;

export class S3Bucket implements Bucket {
  constructor(
    private readonly s3: S3,
    private readonly place: Place,
    private readonly objectOptions: ObjectOptions,
    private readonly maxRetries: number,
  ) {
    sendMd5WithDeletions(s3);
  }

  download(Key: string, { range, signal }: ReadOptions): Promise<Buffer> {
    const Range = range && rangeHeaderOf(range);
    const request = async () =>
      (await this.s3.getObject({ ...this.place, Key, Range }, { abortSignal: signal })).Body;
    return gatherAnswer(request, this.maxRetries, signal);
  }

  async upload(upload: Upload, Body: Buffer): Promise<void> {
    const request = { ...this.newObject(upload), ...conditionOf(upload), Body, ContentMD5: md5Of(Body) };
    const put = () => this.s3.putObject(request, { abortSignal: upload.signal });
    await put().catch((error: unknown) => {
      // Another conditional write was in flight. The next attempt learns how that one ended.
      if (this.explain(error).code === 'ConditionalRequestConflict') return put();
      throw error;
    });
  }

  async uploadParts(upload: Upload, parts: AsyncIterable<Buffer>): Promise<void> {
    const options = { abortSignal: upload.signal };
    const { UploadId } = await this.s3.createMultipartUpload(this.newObject(upload), options);
    const target = { ...this.place, Key: upload.key, UploadId };
    try {
      const Parts: CompletedPart[] = [];
      for await (const Body of parts) {
        const PartNumber = Parts.length + 1;
        const { ETag } = await this.s3.uploadPart(
          { ...target, PartNumber, Body, ContentMD5: md5Of(Body) },
          options,
        );
        Parts.push({ PartNumber, ETag });
      }
      const completion = { ...target, ...conditionOf(upload), MultipartUpload: { Parts } };
      await this.s3.completeMultipartUpload(completion, options);
    } catch (error) {
      // Parts are billed until their upload is aborted.
      await this.s3.abortMultipartUpload(target).catch(() => {});
      throw error;
    }
  }

  async uploadIdOf(Key: string): Promise<string | undefined> {
    return (await this.s3.headObject({ ...this.place, Key })).Metadata?.[UPLOAD_ID];
  }

  async *list(Prefix: string): AsyncIterable<BlobEntry> {
    let ContinuationToken: string | undefined;
    do {
      const page = await this.s3.listObjectsV2({ ...this.place, Prefix, ContinuationToken });
      for (const { Key, Size } of page.Contents ?? []) yield { name: Key!, size: Size! };
      ContinuationToken = page.NextContinuationToken;
    } while (ContinuationToken);
  }

  async delete(keys: string[]): Promise<void> {
    for (let start = 0; start < keys.length; start += KEYS_PER_DELETE) {
      const Objects = keys.slice(start, start + KEYS_PER_DELETE).map((Key) => ({ Key }));
      const { Errors } = await this.s3.deleteObjects({ ...this.place, Delete: { Objects, Quiet: true } });
      const refused = Errors?.find(({ Code }) => Code !== 'NoSuchKey');
      if (refused) throw Object.assign(new Error('an object was not deleted'), { code: refused.Code });
    }
  }

  explain(error: unknown): ServiceError {
    const status = (error as Partial<S3ServiceException>).$metadata?.httpStatusCode;
    return new ServiceError(`the S3 bucket [${this.place.Bucket}]`, status, codeOf(error));
  }

  isMissing({ code }: ServiceError): boolean {
    return code === 'NoSuchKey';
  }

  isTaken({ status, code }: ServiceError): boolean {
    return status === 412 || code === 'ConditionalRequestConflict';
  }

  close(): void {
    this.s3.destroy();
  }

  private newObject({ key, id }: Upload): PutObjectRequest {
    return { ...this.place, ...this.objectOptions, Key: key, Metadata: { [UPLOAD_ID]: id } };
  }
}

function conditionOf({ createOnly }: Upload): { IfNoneMatch?: string } {
  return createOnly ? { IfNoneMatch: '*' } : {};
}

/** The SDK has replaced this header by a CRC32, and services other than Amazon's still insist on it. */
function sendMd5WithDeletions(s3: S3): void {
  s3.middlewareStack.add(
    (next, { commandName }) =>
      (call) => {
        const request = call.request as { headers: Record<string, string>; body: string };
        if (commandName === 'DeleteObjectsCommand') request.headers['content-md5'] = md5Of(request.body);
        return next(call);
      },
    { step: 'build' },
  );
}
