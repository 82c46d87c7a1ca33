import { randomInt } from 'node:crypto';

/** In the order of their codes, so that ids sort as their numbers do. All are safe in a URL and a shell. */
const DIGITS = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';
const TIME_DIGITS = 8;
const COUNT_DIGITS = 3;
const PROCESS_DIGITS = 9;
const SEQUENCE_DIGITS = 8;
const ITEM_DIGITS = 4;
const IDS_PER_MILLISECOND = DIGITS.length ** COUNT_DIGITS;

const processMark = Array.from({ length: PROCESS_DIGITS }, () => DIGITS[randomInt(DIGITS.length)]).join('');
let millisecond = 0;
let prefix = '';
let count = 0;

/** A unique id of 20 characters. Each sorts after the one before, so new ids fall together in a dictionary. */
export function generateId(): string {
  const now = Date.now();
  if (now > millisecond || count === IDS_PER_MILLISECOND) {
    millisecond = Math.max(now, millisecond + 1);
    prefix = encode(millisecond, TIME_DIGITS) + processMark;
    count = 0;
  }
  return prefix + encode(count++, COUNT_DIGITS);
}

/** An id of the same form that is the same each time, for the write numbered `count` of a stored message. */
export function deriveId(epochMillis: number, sequence: number, count: number): string {
  return encode(epochMillis, TIME_DIGITS) + encode(sequence, SEQUENCE_DIGITS) + encode(count, ITEM_DIGITS);
}

function encode(value: number, length: number): string {
  let text = '';
  for (let rest = value; text.length < length; rest = Math.floor(rest / DIGITS.length)) {
    text = DIGITS[rest % DIGITS.length] + text;
  }
  return text;
}
