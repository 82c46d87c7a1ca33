import { createHash, type Hash } from 'node:crypto';
import type { Repository } from '#repositories';
import type { HeldFile } from '#shard';
import { partBlob, type StoredFile, type Transfer } from './stored-file';

/** Writes a file under a new blob name, in parts of the repository's chunk size. */
export async function uploadFile(
  repository: Repository,
  file: HeldFile,
  blob: string,
  { signal, throttle = repository.snapshotThrottle, onBytes }: Transfer,
): Promise<StoredFile> {
  const { name, size } = file;
  const stored: StoredFile = {
    name,
    size,
    blob,
    part_bytes: Math.min(size, repository.chunkBytes),
    sha256: [],
  };
  const take = readerOf(file);
  async function* chunksOf(length: number, hash: Hash): AsyncIterable<Buffer> {
    for (let left = length; left > 0;) {
      const bytes = await take(Math.min(left, throttle.stepBytes));
      onBytes?.(bytes.length, await throttle.pass(bytes.length, signal));
      hash.update(bytes);
      left -= bytes.length;
      yield bytes;
    }
  }
  for (let offset = 0, part = 0; offset < size; offset += stored.part_bytes, part++) {
    const length = Math.min(stored.part_bytes, size - offset);
    const hash = createHash('sha256');
    await repository.store.write(
      partBlob(stored, part),
      { size: length, chunks: chunksOf(length, hash) },
      { signal },
    );
    stored.sha256.push(hash.digest('hex'));
  }
  return stored;
}

/** Whether a stored file has these very bytes. */
export async function isSameFile(file: HeldFile, stored: StoredFile): Promise<boolean> {
  if (file.name !== stored.name || file.size !== stored.size) return false;
  if (file.isSegment) return true;
  const chunks: Buffer[] = [];
  for await (const chunk of file.read()) chunks.push(chunk);
  const bytes = Buffer.concat(chunks);
  return stored.sha256.every((sha256, part) => {
    const content = bytes.subarray(part * stored.part_bytes, (part + 1) * stored.part_bytes);
    return createHash('sha256').update(content).digest('hex') === sha256;
  });
}

/** Gives a file's next bytes: at least one, and at most as many as are asked for. */
function readerOf(file: HeldFile): (most: number) => Promise<Buffer> {
  const chunks = (async function* () {
    yield* file.read();
  })();
  let rest: Buffer = Buffer.alloc(0);
  return async (most) => {
    if (rest.length === 0) rest = (await chunks.next()).value as Buffer;
    const bytes = rest.subarray(0, most);
    rest = rest.subarray(bytes.length);
    return bytes;
  };
}
