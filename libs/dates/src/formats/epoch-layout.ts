import { type Instant, NANOS_PER_MILLI } from '../instant';
import type { Layout, ParseOptions } from './layout';

const EPOCH_NUMBER = /^(-?)(\d{1,19})(?:\.(\d*))?$/;
const NANOS = BigInt(NANOS_PER_MILLI);
const MAX_MILLIS = 2n ** 63n - 1n;

/** A count of seconds, milliseconds or microseconds since 1970, perhaps with a fraction. */
export class EpochLayout implements Layout {
  /** `decimals` is how many digits of a fraction reach down to a nanosecond: 6 for milliseconds. */
  constructor(private readonly decimals: 3 | 6 | 9) {}

  parse(text: string, { roundUp }: ParseOptions): Instant | undefined {
    const match = EPOCH_NUMBER.exec(text);
    if (!match) return undefined;
    const [, sign, whole, fraction = ''] = match;
    if (fraction.length > this.decimals) return undefined;
    const fillsUnit = roundUp && fraction === '';
    if (this.decimals === 6 && fraction === '' && whole.length < 16) {
      return { millis: Number(text) || 0, nanos: fillsUnit ? NANOS_PER_MILLI - 1 : 0 };
    }
    let total = BigInt(sign + whole + fraction.padEnd(this.decimals, '0'));
    if (fillsUnit) total += BigInt(10 ** this.decimals - 1);
    const nanos = ((total % NANOS) + NANOS) % NANOS;
    const millis = (total - nanos) / NANOS;
    if (millis > MAX_MILLIS || millis < -MAX_MILLIS - 1n) return undefined;
    return { millis: Number(millis), nanos: Number(nanos) };
  }

  print({ millis, nanos }: Instant): string {
    const total = BigInt(millis) * NANOS + BigInt(nanos);
    const digits = String(total < 0n ? -total : total).padStart(this.decimals + 1, '0');
    const fraction = digits.slice(-this.decimals).replace(/0+$/, '');
    return `${total < 0n ? '-' : ''}${digits.slice(0, -this.decimals)}${fraction && '.'}${fraction}`;
  }
}
