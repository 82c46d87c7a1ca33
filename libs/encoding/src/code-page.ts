import { detectUnicode } from './detection';

/** What Western text in Windows-1252 does not have, as patterns over bytes. */
const SIGNS_OF_ANOTHER_ENCODING = [
  // A character of UTF-8, so the other bytes are damage.
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xf4][\x80-\xbf]{2}/,
  // Words of Cyrillic, Greek or an East Asian script.
  /[\x80-\xff]{4}/,
  // Codes that Windows-1252 leaves unused.
  /[\x81\x8d\x8f\x90\x9d]/,
  // Symbols inside a word, which are letters in the Central European code page.
  /[a-z][\xa3\xa5\xaf\xb3\xb9\xbc\xbe\xbf\x9f][a-z]/i,
];

/** Whether bytes that are not UTF-8 read as Western text in Windows-1252. It is a guess, so tell the user. */
export async function looksWestern(chunks: AsyncIterable<Buffer>): Promise<boolean> {
  let overlap: string | undefined;
  for await (const chunk of chunks) {
    if (overlap === undefined && detectUnicode(chunk)) return false;
    const bytes: string = (overlap ?? '') + chunk.toString('latin1');
    if (SIGNS_OF_ANOTHER_ENCODING.some((sign) => sign.test(bytes))) return false;
    overlap = bytes.slice(-3);
  }
  return true;
}
