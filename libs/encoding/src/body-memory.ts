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

/** An estimate, in bytes, of the memory that a body of JSON or NDJSON takes while it is worked on. */
export function memoryOfBody(bytes: Uint8Array): number {
  let weight = 0;
  for (let at = 0; at < bytes.length; at++) weight += WEIGHTS[bytes[at]];
  return weight;
}
