import { illegalArgument } from '#errors';

/** Bytes of an actor or a reason. Each event of a bulk repeats both, and the log keeps them for ever. */
const MAX_ATTRIBUTION_BYTES = 4096;

/** Gives an actor or a reason back unless it is too long. `header` is what the error calls it. */
export function checkAttribution(text: string, header: string): string {
  const bytes = Buffer.byteLength(text);
  if (bytes <= MAX_ATTRIBUTION_BYTES) return text;
  throw illegalArgument(`[${header}] has ${bytes} bytes, and the limit is ${MAX_ATTRIBUTION_BYTES}`);
}
