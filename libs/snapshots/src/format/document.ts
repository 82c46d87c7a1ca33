import { promisify } from 'node:util';
import { crc32, gunzip, gzip } from 'node:zlib';
import { AnnalError, isAnnalError } from '#errors';
import { parseJson, stringifyJson } from '#json';
import { BLOB_MISSING, contentOf, type Repository } from '#repositories';

/** The format of catalogs and manifests. Each is: magic, format, flags, JSON, and a CRC-32 of those. */
const REPOSITORY_FORMAT = 1;
const MAGIC = Buffer.from('ANSN');
const FORMAT_AT = 4;
const FLAGS_AT = 8;
const HEADER_BYTES = 12;
const CHECKSUM_BYTES = 4;
const GZIPPED = 1;

export const DAMAGED = 'corrupt_snapshot_exception';
export const TOO_NEW = 'snapshot_format_too_new_exception';

export function damaged(blob: string, problem: string): AnnalError {
  return new AnnalError(DAMAGED, `the blob [${blob}] is damaged: ${problem}`, { blob });
}

/** For a repository that must hold snapshots and shows nothing at all, as a volume does that is not mounted. */
export function vanished(repository: string): AnnalError {
  return new AnnalError(
    'repository_unavailable_exception',
    `the repository [${repository}] is empty, though it should hold snapshots; bring its storage back`,
  );
}

/** For a blob that something names, and that so must be there. */
export function missingIsDamage(repository: Repository, blob: string): (error: unknown) => Promise<never> {
  return async (error) => {
    if (!isAnnalError(error, BLOB_MISSING)) throw error;
    throw (await isEmpty(repository)) ? vanished(repository.name) : damaged(blob, 'it is missing');
  };
}

async function isEmpty({ canList, store }: Repository): Promise<boolean> {
  if (!canList) return false;
  for await (const _ of store.list('')) return false;
  return true;
}

export async function writeDocument(
  { store, compress }: Repository,
  name: string,
  value: object,
  { createOnly = false } = {},
): Promise<void> {
  const json = Buffer.from(stringifyJson(value));
  const content = compress ? await promisify(gzip)(json) : json;
  const blob = Buffer.concat([
    MAGIC,
    Buffer.alloc(HEADER_BYTES - MAGIC.length),
    content,
    Buffer.alloc(CHECKSUM_BYTES),
  ]);
  blob.writeUInt32LE(REPOSITORY_FORMAT, FORMAT_AT);
  blob.writeUInt32LE(compress ? GZIPPED : 0, FLAGS_AT);
  blob.writeUInt32LE(crc32(blob.subarray(0, -CHECKSUM_BYTES)), blob.length - CHECKSUM_BYTES);
  await store.write(name, contentOf(blob), { createOnly });
}

/** Throws `DAMAGED`, `TOO_NEW`, or what the store throws. */
export async function readDocument<T>({ store }: Repository, name: string): Promise<T> {
  const blob = await store.read(name);
  const end = blob.length - CHECKSUM_BYTES;
  if (end < HEADER_BYTES || !blob.subarray(0, MAGIC.length).equals(MAGIC))
    throw damaged(name, 'it has no header');
  if (crc32(blob.subarray(0, end)) !== blob.readUInt32LE(end)) throw damaged(name, 'it fails its checksum');
  const format = blob.readUInt32LE(FORMAT_AT);
  if (format > REPOSITORY_FORMAT) {
    throw new AnnalError(TOO_NEW, `[${name}] is in format ${format}, which needs a newer version of Annal`);
  }
  const content = blob.subarray(HEADER_BYTES, end);
  const json = blob.readUInt32LE(FLAGS_AT) & GZIPPED ? await promisify(gunzip)(content) : content;
  return parseJson(json.toString()) as T;
}
