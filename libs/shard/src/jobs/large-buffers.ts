import { LARGE_BYTES, OWN_PAGES_BYTES } from '#segments';

/** A load frees one as it needs the next, so few are ever spare. */
const MAX_SPARES = 2;
const SPARE_LIFE_MS = 5000;

/** The engine answers each 64 MB of fresh buffers with a full collection, so a load goes round the same few. */
let spares: ArrayBuffer[] = [];
let expiry: NodeJS.Timeout | undefined;

/** Room for at least this many bytes, with any content. It shares its memory with nothing. */
export function takeBuffer(bytes: number): ArrayBuffer {
  if (bytes < LARGE_BYTES || bytes > OWN_PAGES_BYTES) return new ArrayBuffer(bytes);
  return spares.pop() ?? new ArrayBuffer(OWN_PAGES_BYTES);
}

/** No view of it may be used after this. */
export function giveBackBuffer(buffer: ArrayBuffer): void {
  if (buffer.byteLength !== OWN_PAGES_BYTES || spares.length >= MAX_SPARES) return;
  spares.push(buffer);
  expiry = expiry?.refresh() ?? setTimeout(() => (spares = []), SPARE_LIFE_MS).unref();
}
