export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

const PLAIN_INTEGER = /^(0|-?[1-9]\d{0,17})$/;
/** Sign, whole part (perhaps in groups), fraction and exponent. A leading zero makes a code, and no number. */
const SPELLINGS: Record<DecimalMark, RegExp> = {
  point:
    /^([+-]?)(0|[1-9]\d*|[1-9]\d{0,2}(?:[, '’]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}|)(?:\.(\d+))?([eE][+-]?\d{1,3})?$/,
  comma: /^([+-]?)(0|[1-9]\d*|[1-9]\d{0,2}(?:[. '’]\d{3})+)(?:,(\d+))?([eE][+-]?\d{1,3})?$/,
};
/** Telephone numbers, IPv4 addresses and product codes that would pass for numbers. */
const LOOKALIKES = /^(\+\d{7,}|\d{3}( \d{3}){2,}|[12]\d\d(\.[0-2]\d\d){3}|\d+[eE]\d+)$/;
/** As accountants write a negative amount: `(12.50)` or `12.50-`. */
const ACCOUNTING_NEGATIVE = /^\((\d.*[.,]\d+)\)$|^(\d.*[.,]\d+)-$/;

/** A cell as a JSON number with all its digits, or undefined if it is not a number that an index can hold. */
export function readNumber(cell: string, mark: DecimalMark): string | undefined {
  if (PLAIN_INTEGER.test(cell)) return cell;
  if (LOOKALIKES.test(cell)) return undefined;
  const plain = cell
    .replace(/[０-９．，－\u00a0\u202f\u2009]/g, (character) => character.normalize('NFKC'))
    .replace('−', '-')
    .replace(ACCOUNTING_NEGATIVE, '-$1$2');
  const [, sign, grouped, fraction, exponent = ''] = SPELLINGS[mark].exec(plain) ?? [];
  if (!grouped && !fraction) return undefined;

  const whole = (sign === '-' ? '-' : '') + (grouped.replace(/\D/g, '') || '0');
  if (!fraction && !exponent) return BigInt.asIntN(64, BigInt(whole)) === BigInt(whole) ? whole : undefined;
  const number = `${whole}${fraction ? `.${fraction}` : ''}${exponent}`;
  return Number.isFinite(Number(number)) ? number : undefined;
}

export function isWhole(number: string): boolean {
  return !/[.eE]/.test(number);
}
