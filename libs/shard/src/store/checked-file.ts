import { open, readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { crc32 } from 'node:zlib';
import { type ByteSource, corruption, newerFormat } from '#segments';

/** The format of commit, definition and supersession files. Each is: magic, format, content, CRC-32 of those. */
const STORE_FORMAT = 1;
const MAGIC = Buffer.from('ANCF');
const HEADER_BYTES = 8;
const CHECKSUM_BYTES = 4;

export function wrapContent(content: Uint8Array): Buffer {
  const file = Buffer.concat([MAGIC, Buffer.alloc(4), content, Buffer.alloc(CHECKSUM_BYTES)]);
  file.writeUInt32LE(STORE_FORMAT, MAGIC.length);
  file.writeUInt32LE(crc32(file.subarray(0, -CHECKSUM_BYTES)), file.length - CHECKSUM_BYTES);
  return file;
}

export function unwrapContent(name: string, file: Buffer): Buffer {
  const end = file.length - CHECKSUM_BYTES;
  if (end < HEADER_BYTES || !file.subarray(0, MAGIC.length).equals(MAGIC))
    throw corruption(name, 'it has no header');
  if (crc32(file.subarray(0, end)) !== file.readUInt32LE(end))
    throw corruption(name, 'it fails its checksum');
  const format = file.readUInt32LE(MAGIC.length);
  if (format > STORE_FORMAT) throw newerFormat(name, format);
  return file.subarray(HEADER_BYTES, end);
}

/** The whole file as it is stored, for a copy of it. */
export async function checkedBytesOf(source: ByteSource): Promise<Buffer> {
  const file = await source.read(0, source.size);
  unwrapContent(source.name, file);
  return file;
}

export async function writeCheckedFile(path: string, content: Uint8Array): Promise<void> {
  const file = await open(path, 'w');
  try {
    await file.writeFile(wrapContent(content));
    await file.sync();
  } finally {
    await file.close();
  }
}

/** `undefined` if there is no such file. */
export async function readCheckedFile(path: string): Promise<Buffer | undefined> {
  try {
    return unwrapContent(basename(path), await readFile(path));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}
