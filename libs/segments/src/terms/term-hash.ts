import { avalanche } from '../bytes/avalanche';
import type { TermKey } from './term-key';

// 32-bit FNV-1a over a term's UTF-8 bytes, with Murmur3's final mix. Id filters on disk depend on it, so it never changes.

const FNV_OFFSET = 0x811c9dc5 | 0;
const FNV_PRIME = 0x01000193;

export function hashOfKey(term: TermKey): number {
  let hash = FNV_OFFSET;
  for (let i = 0; i < term.length; i++) hash = Math.imul(hash ^ term.charCodeAt(i), FNV_PRIME);
  return avalanche(hash);
}

export function hashOfBytes(bytes: Uint8Array, start: number, end: number): number {
  let hash = FNV_OFFSET;
  for (let i = start; i < end; i++) hash = Math.imul(hash ^ bytes[i], FNV_PRIME);
  return avalanche(hash);
}
