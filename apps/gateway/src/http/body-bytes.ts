import type { IncomingMessage } from 'node:http';
import { bodyTooLong, decompress } from '#encoding';
import { illegalArgument } from '#errors';

/** Bytes of a request body, before and after decompression. OpenSearch's default, so its clients fit. */
export const MAX_BODY_BYTES = 100 * 1024 * 1024;

export function hasBody({ headers }: IncomingMessage): boolean {
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length'] ?? 0) > 0;
}

/** Reads and decompresses a body. Throws `content_too_long_exception` past the limit. */
export async function readBodyBytes(message: IncomingMessage): Promise<Buffer> {
  if (Number(message.headers['content-length']) > MAX_BODY_BYTES) throw bodyTooLong(MAX_BODY_BYTES);
  return decompress(await collect(message), message.headers['content-encoding'], MAX_BODY_BYTES);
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
      reject(bodyTooLong(MAX_BODY_BYTES));
    });
    message.on('end', () => resolve(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks)));
    message.on('error', () => reject(illegalArgument('the connection closed before the end of the body')));
  });
}
