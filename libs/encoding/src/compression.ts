import { promisify } from 'node:util';
import { inflateRaw, unzip } from 'node:zlib';
import { AnnalError, illegalArgument, messageOf } from '#errors';
import { formatByteSize } from '#notation';

/** The low half of a zlib header's first byte. Some clients send `deflate` without that header. */
const ZLIB_METHOD = 8;
const GZIP_MAGIC = 0x1f8b;

/** The Content-Encoding of a body: as declared, else `gzip` if it begins as a .gz file does, which no text can. */
export function encodingOf(bytes: Buffer, declared: string | undefined): string | undefined {
  return declared ?? (bytes.length > 1 && bytes.readUInt16BE() === GZIP_MAGIC ? 'gzip' : undefined);
}

/** Undoes a Content-Encoding, if there is one. Throws `content_too_long_exception` past `maxBytes`, which `setting` may have set. */
export async function decompress(
  bytes: Buffer,
  contentEncoding: string | undefined,
  maxBytes: number,
  setting?: string,
): Promise<Buffer> {
  const encoding = contentEncoding?.trim().toLowerCase();
  if (!encoding || encoding === 'identity' || bytes.length === 0) return bytes;
  if (!['gzip', 'x-gzip', 'deflate', 'x-deflate'].includes(encoding)) {
    throw illegalArgument(`Content-Encoding [${encoding}] is not supported; use gzip or deflate`);
  }
  const headerless = encoding.endsWith('deflate') && (bytes[0] & 0x0f) !== ZLIB_METHOD;
  try {
    return await promisify(headerless ? inflateRaw : unzip)(bytes, { maxOutputLength: maxBytes });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE')
      throw bodyTooLong(maxBytes, setting);
    throw new AnnalError('parse_exception', `the body is not valid ${encoding}: ${messageOf(error)}`);
  }
}

export function bodyTooLong(maxBytes: number, setting?: string): AnnalError {
  const limit = `${setting ? `[${setting}] ` : ''}of ${formatByteSize(maxBytes)}`;
  const reason = `the request body is over the limit ${limit} (after decompression); send it in parts`;
  return new AnnalError('content_too_long_exception', reason);
}
