import type { IncomingMessage } from 'node:http';
import { promisify } from 'node:util';
import { inflateRaw, unzip } from 'node:zlib';
import { AnnalError, illegalArgument, messageOf } from '#errors';
import { formatByteSize } from '#notation';

/** Bytes of a request body, before and after decompression. OpenSearch's default, so its clients fit. */
export const MAX_BODY_BYTES = 100 * 1024 * 1024;

/** The low half of a zlib header's first byte. Some clients send `deflate` without that header. */
const ZLIB_METHOD = 8;

export function hasBody({ headers }: IncomingMessage): boolean {
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length'] ?? 0) > 0;
}

/** Reads and decompresses a body. Throws `content_too_long_exception` past the limit. */
export async function readBodyBytes(message: IncomingMessage): Promise<Buffer> {
  if (Number(message.headers['content-length']) > MAX_BODY_BYTES) throw tooLong();
  const bytes = await collect(message);
  const encoding = message.headers['content-encoding']?.trim().toLowerCase();
  return !encoding || encoding === 'identity' || bytes.length === 0 ? bytes : decompress(bytes, encoding);
}

function collect(message: IncomingMessage): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let length = 0;
    message.on('data', (chunk: Buffer) => {
      length += chunk.length;
      if (length <= MAX_BODY_BYTES) return void chunks.push(chunk);
      // The rest is read and dropped, so that the client gets to see the answer.
      chunks.length = 0;
      message.removeAllListeners('data');
      reject(tooLong());
    });
    message.on('end', () => resolve(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks)));
    message.on('error', () => reject(illegalArgument('the connection closed before the end of the body')));
  });
}

async function decompress(bytes: Buffer, encoding: string): Promise<Buffer> {
  if (!['gzip', 'x-gzip', 'deflate', 'x-deflate'].includes(encoding)) {
    throw illegalArgument(`Content-Encoding [${encoding}] is not supported; use gzip or deflate`);
  }
  const headerless = encoding.endsWith('deflate') && (bytes[0] & 0x0f) !== ZLIB_METHOD;
  try {
    return await promisify(headerless ? inflateRaw : unzip)(bytes, { maxOutputLength: MAX_BODY_BYTES });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') throw tooLong();
    throw new AnnalError('parse_exception', `the body is not valid ${encoding}: ${messageOf(error)}`);
  }
}

function tooLong(): AnnalError {
  const limit = formatByteSize(MAX_BODY_BYTES);
  const reason = `the request body is over the limit of ${limit} (after decompression); send it in parts`;
  return new AnnalError('content_too_long_exception', reason);
}
