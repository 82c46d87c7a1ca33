import { LARGE_BYTES, OWN_PAGES_BYTES } from '#segments';

/** A load frees one as it needs the next, so few are ever spare. */
const MAX_SPARES = 2;
const SPARE_LIFE_MS = 5000;

let spares: SharedArrayBuffer[] = [];
let expiry: NodeJS.Timeout | undefined;

/**
 * Room for at least this many bytes of a write buffer, with any content. Large ones are shared memory: a flush reads
 * them where they lie, and the engine, which answers each 64 MB of other buffers with a full collection, does not count them.
 */
export function takeLogMemory(bytes: number): Buffer {
  if (bytes < LARGE_BYTES || bytes > OWN_PAGES_BYTES) return Buffer.allocUnsafeSlow(bytes);
  return Buffer.from(spares.pop() ?? new SharedArrayBuffer(OWN_PAGES_BYTES));
}

/** No view of it may be used after this. */
export function giveBackLogMemory({ buffer }: Buffer): void {
  if (!(buffer instanceof SharedArrayBuffer) || spares.length >= MAX_SPARES) return;
  spares.push(buffer);
  expiry = expiry?.refresh() ?? setTimeout(() => (spares = []), SPARE_LIFE_MS).unref();
}
