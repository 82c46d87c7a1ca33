/** Bytes of memory for a byte of a body: as bytes, as text, and in the log's batch. */
export const BYTE_WEIGHT = 3;
/**
 * The same for the characters that begin a value, which takes far more parsed than written. A write in a bulk has
 * three objects, and its bookkeeping takes about 1 KB.
 */
const VALUE_WEIGHTS: Record<string, number> = { '{': 300, '[': 100, ',': 30 };
const WEIGHTS = Uint16Array.from(
  { length: 256 },
  (_, byte) => VALUE_WEIGHTS[String.fromCharCode(byte)] ?? BYTE_WEIGHT,
);

/** So many bytes weigh less than a 32-bit integer holds, which keeps the loop over them in integers. */
const STRETCH_BYTES = 64 * 1024;

/** An estimate, in bytes, of the memory that a body of JSON or NDJSON takes while it is worked on. */
export function memoryOfBody(bytes: Uint8Array): number {
  let weight = 0;
  for (let at = 0; at < bytes.length; at += STRETCH_BYTES)
    weight += weightOf(bytes, at, Math.min(bytes.length, at + STRETCH_BYTES));
  return weight;
}

function weightOf(bytes: Uint8Array, at: number, end: number): number {
  const weights = WEIGHTS;
  let weight = 0;
  for (; at + 4 <= end; at += 4)
    weight =
      (weight +
        weights[bytes[at]] +
        weights[bytes[at + 1]] +
        weights[bytes[at + 2]] +
        weights[bytes[at + 3]]) |
      0;
  for (; at < end; at++) weight += weights[bytes[at]];
  return weight;
}
