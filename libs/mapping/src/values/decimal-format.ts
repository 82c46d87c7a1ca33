import { illegalArgument } from '#errors';
import type { Long } from '#json';
import type { ValueFormat } from '../field-type';
import { readDouble } from './numbers';
import { readText } from './value-formats';

const AFFIX = "((?:'[^']*'|[^#0,.;'])*)";
const SUBPATTERN = new RegExp(`^${AFFIX}([#,]*(?:0[0,]*)?)(?:\\.(0*)(#*))?(?:E(0+))?${AFFIX}$`);
/** The most digits on either side of the point that `Intl.NumberFormat` writes on Node 20. */
const MAX_DIGITS = 20;
/** Longer than any useful pattern, and short enough that matching one is quick. */
const MAX_PATTERN_CHARS = 200;

interface Subpattern {
  prefix: string;
  suffix: string;
  /** 100 for a percentage. */
  multiplier: number;
  minInteger: number;
  groupSize: number;
  minFraction: number;
  maxFraction: number;
  exponentDigits: number;
}

/** A pattern of Java's `DecimalFormat`, such as `#,##0.00` or `0.0%`. Throws `illegal_argument_exception`. */
export function decimalFormat(pattern: string): ValueFormat {
  const [first, second] = pattern.split(';', 2);
  const positive = readSubpattern(first, pattern);
  const negative = negativeOf(positive, second ? readSubpattern(second, pattern) : positive);
  const writeDigits = digitWriter(positive);
  return {
    isRaw: false,
    show(stored) {
      const value = typeof stored === 'string' ? Number(stored) : stored;
      if (Number.isNaN(value)) return 'NaN';
      const { prefix, suffix } = value < 0 ? negative : positive;
      const size = value < 0 ? -value : value;
      return (
        prefix + writeDigits(positive.multiplier === 1 ? size : Number(size) * positive.multiplier) + suffix
      );
    },
    read(value) {
      if (typeof value === 'number' || typeof value === 'bigint') return value;
      const text = readText(value);
      const [plain, negated] = [inside(text, positive) ?? text, inside(text, negative)];
      // Where both fit, the longer affixes win.
      const isNegative = negated !== undefined && negated.length < plain.length;
      const size = readDouble((isNegative ? negated : plain).replaceAll(',', ''));
      return (isNegative ? -size : size) / positive.multiplier;
    },
  };
}

/** As in Java, a negative subpattern that does not differ from the positive one gets a minus sign. */
function negativeOf(positive: Subpattern, given: Subpattern): Subpattern {
  const differs = given.prefix !== positive.prefix || given.suffix !== positive.suffix;
  return differs ? given : { ...positive, prefix: `-${positive.prefix}` };
}

function readSubpattern(part: string, pattern: string): Subpattern {
  const match = part.length <= MAX_PATTERN_CHARS && SUBPATTERN.exec(part);
  if (!match) throw illegalArgument(`[${pattern}] is not a number format such as #,##0.00`);
  const [, prefix, integer, zeros, hashes = '', exponent = '', suffix] = match;
  const unquoted = (prefix + suffix).replace(/'[^']*'/g, '');
  const minInteger = integer.replace(/[#,]/g, '').length;
  // With no zero at all, as in `#.##`, Java takes the digit next to the point for one.
  const impliesZero = minInteger === 0 && zeros === '';
  const minFraction = zeros?.length || Number(impliesZero && integer === '' && hashes !== '');
  return {
    prefix: unquote(prefix),
    suffix: unquote(suffix),
    multiplier: unquoted.includes('%') ? 100 : unquoted.includes('‰') ? 1000 : 1,
    minInteger: impliesZero && integer !== '' ? 1 : minInteger,
    groupSize: integer.includes(',') ? integer.length - integer.lastIndexOf(',') - 1 : 0,
    minFraction: Math.min(minFraction, MAX_DIGITS),
    maxFraction: Math.min((zeros ?? '').length + hashes.length, MAX_DIGITS),
    exponentDigits: exponent.length,
  };
}

function digitWriter(pattern: Subpattern): (size: Long) => string {
  const rounding = new Intl.NumberFormat('en-US', {
    useGrouping: false,
    minimumFractionDigits: pattern.minFraction,
    maximumFractionDigits: pattern.maxFraction,
    roundingMode: 'halfEven',
  });
  const groupStart = new RegExp(`\\B(?=(?:\\d{${pattern.groupSize}})+$)`, 'g');
  const plain = (size: Long): string => {
    // Seventeen digits show on which side of a tie the double really lies, which is what Java goes by.
    const exact = typeof size === 'bigint' ? size : (size.toPrecision(17) as `${number}`);
    const [whole, fraction] = rounding.format(exact).split('.');
    const padded = (whole === '0' && fraction ? '' : whole).padStart(pattern.minInteger, '0');
    return (pattern.groupSize ? padded.replace(groupStart, ',') : padded) + (fraction ? `.${fraction}` : '');
  };
  if (pattern.exponentDigits === 0) return plain;
  return (size) => {
    const shift = Math.max(pattern.minInteger, 1) - 1;
    const [mantissa, power] = Number(size)
      .toExponential(Math.min(shift + pattern.maxFraction, MAX_DIGITS))
      .split('e');
    const exponent = size === 0 ? 0 : Number(power) - shift;
    const digits = String(Math.abs(exponent)).padStart(pattern.exponentDigits, '0');
    return `${plain(Number(`${mantissa}e${shift}`))}E${exponent < 0 ? '-' : ''}${digits}`;
  };
}

function inside(text: string, { prefix, suffix }: Subpattern): string | undefined {
  if (!text.startsWith(prefix) || !text.endsWith(suffix)) return undefined;
  return text.slice(prefix.length, text.length - suffix.length);
}

function unquote(affix: string): string {
  return affix.replace(/'([^']*)'/g, (_, quoted: string) => quoted || "'");
}
