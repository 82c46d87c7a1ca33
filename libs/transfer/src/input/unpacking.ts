import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { illegalArgument, isAnnalError, messageOf } from '#errors';
import { lookAhead } from './look-ahead';

const GZIP_SIGNATURE = '1f8b';
/** Files that people mistake for text, by their first bytes in hexadecimal, with what to do about each. */
const OTHER_SIGNATURES: [string, string][] = [
  ['504b0304', 'a ZIP archive or an Excel workbook; unpack it, or save it as CSV'],
  ['d0cf11e0', 'an Excel workbook; save it as CSV'],
  ['28b52ffd', 'compressed with zstd; unpack it first'],
  ['fd377a58', 'compressed with xz; unpack it first'],
  ['425a6839', 'compressed with bzip2; unpack it first'],
  ['50415231', 'a Parquet file; convert it to NDJSON or CSV'],
];
const SIGNATURE_BYTES = 4;

/** The bytes of the text, gunzipped if need be. */
export async function* unpacked(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  const { head, all } = await lookAhead(chunks, (seen) => Buffer.concat(seen).length >= SIGNATURE_BYTES);
  const signature = Buffer.concat(head).toString('hex', 0, SIGNATURE_BYTES);
  const other = OTHER_SIGNATURES.find(([known]) => known === signature);
  if (other) throw illegalArgument(`the input is ${other[1]}`);
  if (!signature.startsWith(GZIP_SIGNATURE)) return yield* all;
  try {
    // A failure anywhere in the pipeline is thrown by its last stream.
    yield* pipeline(all, createGunzip(), () => {});
  } catch (error) {
    throw isAnnalError(error)
      ? error
      : illegalArgument(`the gzip data is damaged or cut short: ${messageOf(error)}`);
  }
}
