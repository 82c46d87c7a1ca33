import { createHash } from 'node:crypto';
import type { BlobContent } from '../blob-store';

/** Cuts content into buffers of `partBytes` and a last one that may be shorter. Empty content has none. */
export async function* partsOf({ chunks }: BlobContent, partBytes: number): AsyncIterable<Buffer> {
  let held: Buffer[] = [];
  let heldBytes = 0;
  for await (let chunk of chunks) {
    while (heldBytes + chunk.length >= partBytes) {
      const taken = partBytes - heldBytes;
      yield Buffer.concat([...held, chunk.subarray(0, taken)]);
      [held, heldBytes, chunk] = [[], 0, chunk.subarray(taken)];
    }
    held.push(chunk);
    heldBytes += chunk.length;
  }
  if (heldBytes > 0) yield Buffer.concat(held);
}

export async function gather(chunks: BlobContent['chunks']): Promise<Buffer> {
  const gathered: Buffer[] = [];
  for await (const chunk of chunks) gathered.push(chunk);
  return Buffer.concat(gathered);
}

/** The body that `request` gives. An SDK repeats a request that fails, but not one whose answer breaks off. */
export async function gatherAnswer(
  request: () => Promise<unknown>,
  maxRetries: number,
  signal?: AbortSignal,
): Promise<Buffer> {
  for (let retries = 0; ; retries++) {
    const body = (await request()) as AsyncIterable<Buffer>;
    try {
      return await gather(body);
    } catch (error) {
      if (retries === maxRetries || signal?.aborted) throw error;
    }
  }
}

/** In Base64: the digest by which every object store checks that a request's body arrived as it was sent. */
export function md5Of(body: Buffer | string): string {
  return createHash('md5').update(body).digest('base64');
}
