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

function isUtf32(head: Uint8Array, littleEndian: boolean): boolean {
  const words = new DataView(head.buffer, head.byteOffset, head.length);
  for (let at = 0; at + 4 <= head.length; at += 4) {
    const point = words.getUint32(at, littleEndian);
    if (point === 0 || point > 0x10ffff) return false;
  }
  return head.length >= 4;
}

/**
 * The encoding that the first bytes prove, by a byte-order mark or by the zero bytes that ASCII characters have
 * in the wide encodings. Undefined for UTF-8 without a mark and for code pages.
 */
export function detectUnicode(bytes: Uint8Array): UnicodeEncoding | undefined {
  const marked = BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, i) => bytes[i] === byte));
  if (marked) return marked[0];

  const head = bytes.subarray(0, DETECTION_BYTES);
  if (!head.includes(0)) return undefined;
  if (isUtf32(head, true)) return 'utf-32le';
  if (isUtf32(head, false)) return 'utf-32be';

  const even = head.filter((byte, at) => byte === 0 && at % 2 === 0).length;
  const odd = head.filter((byte, at) => byte === 0 && at % 2 === 1).length;
  // A stray zero in 8-bit text is damage, which the parser will point at.
  if (Math.max(even, odd) * 16 < head.length) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}
