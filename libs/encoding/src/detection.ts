export type UnicodeEncoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be';

/** The longer marks come first, since that of UTF-32LE begins with that of UTF-16LE. */
const BYTE_ORDER_MARKS: [UnicodeEncoding, number[]][] = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

/** Bytes in which to look for zeros: a line of text has an ASCII character well before this. */
export const DETECTION_BYTES = 256;

/**
 * The encoding that the first bytes prove, by a byte-order mark or by the zero bytes that ASCII characters have
 * in the wide encodings. Undefined for UTF-8 without a mark and for code pages.
 */
export function detectUnicode(bytes: Uint8Array): UnicodeEncoding | undefined {
  const marked = BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, i) => bytes[i] === byte));
  if (marked) return marked[0];

  const head = bytes.subarray(0, DETECTION_BYTES);
  if (!head.includes(0)) return undefined;
  const zerosAt = [0, 0, 0, 0];
  head.forEach((byte, i) => (zerosAt[i % 4] += Number(byte === 0)));
  const words = Math.floor(head.length / 4);
  if (words > 0 && zerosAt[2] === words && zerosAt[3] === words && zerosAt[0] < words) return 'utf-32le';
  if (words > 0 && zerosAt[0] === words && zerosAt[1] === words && zerosAt[3] < words) return 'utf-32be';

  const even = zerosAt[0] + zerosAt[2];
  const odd = zerosAt[1] + zerosAt[3];
  // A stray zero in 8-bit text is damage, which the parser will point at.
  if (Math.max(even, odd) * 16 < head.length) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}
