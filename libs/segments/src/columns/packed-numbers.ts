import { PAGE_BYTES } from '../storage/page-layout';
import type { PageReader } from '../storage/page-reader';
import type { PageWriter } from '../storage/page-writer';

/** The width that stands for plain doubles. */
const DOUBLE = 8;
const MAX_INTEGER_WIDTH = 6;

/** Numbers of one width, so that one can be read alone. Each is `min + step * n` for a stored whole `n`, or a double. */
export interface PackedNumbers {
  offset: number;
  count: number;
  /** In bytes. 0 when `n` is the number's place, so that none is stored: with a `step` of 0, all are equal. */
  width: number;
  step: number;
  min: number;
  max: number;
}

export function writeNumbers(out: PageWriter, values: ArrayLike<number>): PackedNumbers {
  const packed = { offset: out.offset, count: values.length, ...chooseLayout(values) };
  const { count, width, step, min } = packed;
  const { pending } = out;
  pending.reserve(count * width);
  const { bytes } = pending;
  let at = pending.length;
  if (width === DOUBLE) {
    for (let i = 0; i < count; i++) at = bytes.writeDoubleLE(values[i], at);
  } else if (width > 0) {
    for (let i = 0; i < count; i++) {
      const n = (values[i] - min) / step;
      for (let byte = 0, low = n >>> 0; byte < width && byte < 4; byte++, low >>>= 8) bytes[at++] = low;
      for (let byte = 4, high = (n / 2 ** 32) >>> 0; byte < width; byte++, high >>>= 8) bytes[at++] = high;
    }
  }
  pending.length = at;
  out.drain();
  return packed;
}

function chooseLayout(values: ArrayLike<number>): Pick<PackedNumbers, 'width' | 'step' | 'min' | 'max'> {
  let min = values.length > 0 ? values[0] : 0;
  let max = min;
  let whole = true;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value < min) min = value;
    if (value > max) max = value;
    whole &&= Number.isSafeInteger(value) && (value !== 0 || 1 / value > 0);
  }
  if (!whole || max - min > Number.MAX_SAFE_INTEGER) return { width: DOUBLE, step: 1, min, max };
  const slope = values.length > 1 ? values[1] - min : 0;
  if (risesEvenly(values, min, slope)) return { width: 0, step: slope, min, max };
  let step = max - min;
  for (let i = 0; i < values.length && step > 1; i++) step = greatestCommonDivisor(values[i] - min, step);
  let width = 0;
  while ((max - min) / step >= 256 ** width) width++;
  return { width: width > MAX_INTEGER_WIDTH ? DOUBLE : width, step, min, max };
}

function risesEvenly(values: ArrayLike<number>, min: number, slope: number): boolean {
  for (let i = 0; i < values.length; i++) if (values[i] !== min + slope * i) return false;
  return true;
}

function greatestCommonDivisor(a: number, b: number): number {
  while (b > 0) [a, b] = [b, a % b];
  return a;
}

export async function readNumbers<T extends Float64Array | Int32Array | Int16Array>(
  pages: PageReader,
  { offset, count, width, step, min }: PackedNumbers,
  into: T,
): Promise<T> {
  const bytes = await pages.readUncached(offset, count * width);
  if (width === 0) for (let i = 0; i < count; i++) into[i] = min + step * i;
  else if (width === 1) for (let i = 0; i < count; i++) into[i] = min + step * bytes[i];
  else if (width === DOUBLE) for (let i = 0; i < count; i++) into[i] = bytes.readDoubleLE(i * DOUBLE);
  else for (let i = 0; i < count; i++) into[i] = min + step * wholeAt(bytes, i * width, width);
  return into;
}

/** As `readUIntLE`, whose checks take longer than the reading. */
function wholeAt(bytes: Uint8Array, at: number, width: number): number {
  if (width === 2) return bytes[at] | (bytes[at + 1] << 8);
  if (width === 3) return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
  let whole = 0;
  for (let byte = at + width - 1; byte >= at; byte--) whole = whole * 256 + bytes[byte];
  return whole;
}

/** Some of the numbers, through the page cache. It waits only where that fails it. */
export async function readNumbersAt(
  pages: PageReader,
  packed: PackedNumbers,
  places: ArrayLike<number>,
): Promise<number[]> {
  const { width, min, step } = packed;
  const numbers: number[] = [];
  if (width === 0) {
    for (let i = 0; i < places.length; i++) numbers.push(min + step * places[i]);
    return numbers;
  }
  for (let i = 0; i < places.length; i++) {
    const offset = packed.offset + places[i] * width;
    let at = offset % PAGE_BYTES;
    let bytes = at + width <= PAGE_BYTES ? pages.peekPage(offset) : undefined;
    if (!bytes) [bytes, at] = [await pages.read(offset, width), 0];
    numbers.push(width === DOUBLE ? bytes.readDoubleLE(at) : min + step * wholeAt(bytes, at, width));
  }
  return numbers;
}
