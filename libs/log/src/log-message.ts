import { promisify } from 'node:util';
import { constants, crc32, gunzip, gzip } from 'node:zlib';
import { headers, type MsgHdrs } from 'nats';
import { AnnalError } from '#errors';
import { LOG_FORMAT, logCorrupt } from '#events';

const FORMAT_HEADER = 'Annal-Format';
/** The CRC-32 of the payload before compression, as eight hexadecimal digits. */
const CHECKSUM_HEADER = 'Annal-Crc32';
const ENCODING_HEADER = 'Content-Encoding';

/** Bytes from which a batch is gzipped. Below this, the trip to another thread costs more than the bytes saved. */
const COMPRESSION_THRESHOLD_BYTES = 4096;
/** NATS allows no larger `max_payload`, so a message that inflates past this is not ours. */
const MAX_INFLATED_BYTES = 64 * 1024 * 1024;

export interface LogMessage {
  data: Uint8Array;
  headers?: MsgHdrs;
}

const checksumOf = (payload: Buffer): string => crc32(payload).toString(16).padStart(8, '0');

// Output should fit one buffer, since zlib returns to the main thread, which is busy, for each that it fills. No more
// than that is asked for, since it is freed only by a full collection.
const deflate = (payload: Buffer): Promise<Buffer> =>
  promisify(gzip)(payload, { level: 2, chunkSize: Math.ceil(payload.length / 2) });

function inflate(data: Buffer): Promise<Buffer> {
  const statedSize = Math.min(data.readUInt32LE(data.length - 4), MAX_INFLATED_BYTES);
  const chunkSize = statedSize + constants.Z_MIN_CHUNK;
  return promisify(gunzip)(data, { chunkSize, maxOutputLength: MAX_INFLATED_BYTES });
}

export async function encodeMessage(payload: Buffer, compress: boolean): Promise<LogMessage> {
  const deflating = compress && payload.length >= COMPRESSION_THRESHOLD_BYTES ? deflate(payload) : undefined;
  const fields = headers();
  fields.set(FORMAT_HEADER, String(LOG_FORMAT));
  fields.set(CHECKSUM_HEADER, checksumOf(payload));
  const deflated = await deflating;
  if (!deflated || deflated.length >= payload.length) return { data: payload, headers: fields };
  fields.set(ENCODING_HEADER, 'gzip');
  return { data: deflated, headers: fields };
}

function checkFormat({ headers }: LogMessage, stream: string, sequence: number): void {
  const format = headers?.get(FORMAT_HEADER);
  if (Number(format) > LOG_FORMAT) {
    throw new AnnalError(
      'index_format_too_new_exception',
      `message ${sequence} of the log [${stream}] is in format ${format}, which needs a newer version of Annal`,
    );
  }
  if (format !== String(LOG_FORMAT)) throw logCorrupt(stream, sequence, 'was not written by Annal');
}

/** The checked payload of a message. `stream` and `sequence` name it in an error. */
export async function decodeMessage(message: LogMessage, stream: string, sequence: number): Promise<Buffer> {
  checkFormat(message, stream, sequence);
  let payload = Buffer.from(message.data.buffer, message.data.byteOffset, message.data.length);
  if (message.headers?.get(ENCODING_HEADER) === 'gzip') {
    try {
      payload = await inflate(payload);
    } catch {
      throw logCorrupt(stream, sequence, 'cannot be decompressed');
    }
  }
  if (message.headers?.get(CHECKSUM_HEADER) !== checksumOf(payload)) {
    throw logCorrupt(stream, sequence, 'does not match its checksum');
  }
  return payload;
}
