import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** From this size on, freed buffers leave holes in the C heap that add up to hundreds of megabytes in a long load. */
export const LARGE_BYTES = 2 * 1024 * 1024;
/** glibc gives a block of this size pages of its own, which cost nothing until written and go back when freed. */
const OWN_PAGES_BYTES = 32 * 1024 * 1024;

/** What to allocate in order to hold this many bytes. */
export function capacityFor(bytes: number): number {
  return bytes < LARGE_BYTES ? bytes : Math.max(bytes, OWN_PAGES_BYTES);
}

/** A copy that shares its `ArrayBuffer` with nothing, so that it can be handed to another thread. */
export function transferableCopy(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  const copy = new Uint8Array(new ArrayBuffer(capacityFor(bytes.length)), 0, bytes.length);
  copy.set(bytes);
  return copy;
}

let collect: (() => void) | undefined;

/** For a worker between jobs: its heap is small, so the engine would sit on the last job's buffers. */
export function collectGarbage(): void {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
}
