import { createCipheriv, createHash } from 'node:crypto';

/** Bytes that are made or read at once, which bounds an analysis's memory whatever the size of its blobs. */
export const STEP_BYTES = 1024 ** 2;
const AES_BLOCK_BYTES = 16;

/** Bytes that any node can make again from the seed, and that do not compress. */
export interface TestContent {
  seed: string;
  size: number;
}

/** Any range can be made alone, since the bytes are a cipher's key stream. */
export function bytesOf({ seed, size }: TestContent, offset: number, length: number): Buffer {
  const counter = Buffer.alloc(AES_BLOCK_BYTES);
  counter.writeBigUInt64BE(BigInt(Math.floor(offset / AES_BLOCK_BYTES)), AES_BLOCK_BYTES / 2);
  const skipped = offset % AES_BLOCK_BYTES;
  const zeros = Buffer.alloc(skipped + Math.max(0, Math.min(length, size - offset)));
  return createCipheriv('aes-256-ctr', digestOf(seed), counter).update(zeros).subarray(skipped);
}

/** A number from 0 up to 1, which is the same for the same seed. */
export function chanceOf(seed: string): number {
  return digestOf(seed).readUInt32BE() / 2 ** 32;
}

function digestOf(seed: string): Buffer {
  return createHash('sha256').update(seed).digest();
}
