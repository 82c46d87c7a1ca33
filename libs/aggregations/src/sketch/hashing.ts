import { avalanche } from '#segments';
import type { Key } from '../rows/key';

const bits = new DataView(new ArrayBuffer(8));

/** Spreads keys evenly over the integers below 2^53. Equal numbers hash alike, whatever their field's type. */
export function hashKey(key: Key): number {
  let high = 0x243f6a88;
  let low = 0x13198a2e;
  if (typeof key === 'number') {
    bits.setFloat64(0, key + 0);
    high ^= bits.getInt32(0);
    low ^= bits.getInt32(4);
  } else {
    const text = String(key);
    for (let i = 0; i < text.length; i++) {
      high = avalanche(high ^ text.charCodeAt(i));
      low = Math.imul(low, 0x01000193) + high;
    }
  }
  low ^= avalanche(high);
  high ^= avalanche(low);
  low ^= avalanche(high);
  return (high >>> 0) * 2 ** 21 + (low >>> 11);
}
