import type { IncomingMessage } from 'node:http';
import { Semaphore } from '#actors';
import { bodyTooLong, BYTE_WEIGHT, decompress, encodingOf, memoryOfBody } from '#encoding';
import { illegalArgument } from '#errors';
import { BODY_SETTING, type Reservation } from './body-budget';

/** What a body inflates to is not known beforehand, so only two at a time may take up to the limit unreserved. */
const inflations = new Semaphore(2);

export function hasBody({ headers }: IncomingMessage): boolean {
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length'] ?? 0) > 0;
}

/** Reads and decompresses a body, and reserves its weight. Throws past the limit of one body, or of all. */
export async function readBodyBytes(message: IncomingMessage, reservation: Reservation): Promise<Buffer> {
  const { maxBodyBytes } = reservation;
  const { 'content-length': length = 0, 'content-encoding': declared } = message.headers;
  if (Number(length) > maxBodyBytes) throw bodyTooLong(maxBodyBytes, BODY_SETTING);
  // This refuses at once what cannot fit. Only what arrives is held, so a client cannot take room by announcing it.
  reservation.resize(Number(length) * BYTE_WEIGHT);
  reservation.resize(0);
  const sent = await collect(message, reservation);
  const encoding = encodingOf(sent, declared);
  const bytes = encoding
    ? await inflations.run(() => decompress(sent, encoding, maxBodyBytes, BODY_SETTING))
    : sent;
  reservation.resize(memoryOfBody(bytes));
  return bytes;
}

function collect(message: IncomingMessage, reservation: Reservation): Promise<Buffer> {
  return new Promise((resolve, reject: (error: unknown) => void) => {
    const chunks: Buffer[] = [];
    let length = 0;
    message.on('data', (chunk: Buffer) => {
      try {
        length += chunk.length;
        if (length > reservation.maxBodyBytes) throw bodyTooLong(reservation.maxBodyBytes, BODY_SETTING);
        reservation.resize(length * BYTE_WEIGHT);
        chunks.push(chunk);
      } catch (error) {
        // The rest is read and dropped, so that the client gets to see the answer.
        chunks.length = 0;
        message.removeAllListeners('data');
        reject(error);
      }
    });
    message.on('end', () => resolve(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks.splice(0))));
    message.on('error', () => reject(illegalArgument('the connection closed before the end of the body')));
  });
}
