import { illegalArgument } from '#errors';
import { parseByteSize } from '#notation';
import { satisfying, scalar, type ValueCheck } from './value-checks';

export const DATA_TIERS: readonly string[] = [
  'data_content',
  'data_hot',
  'data_warm',
  'data_cold',
  'data_frozen',
];

/** The free bytes below which a disk is past a watermark: `85%` or `0.85` is the share in use, `10gb` the space left. */
export function freeBytesAt(watermark: string, totalBytes: number, name = 'watermark'): number {
  const [, number, percent] = /^(\d*\.?\d+)(%?)$/.exec(watermark) ?? [];
  if (number === undefined) return parseByteSize(watermark, name);
  const used = Number(number) / (percent ? 100 : 1);
  if (used > 1)
    throw illegalArgument(`setting [${name}] must be such as 85%, 0.85 or 10gb, not [${watermark}]`);
  return totalBytes * (1 - used);
}

export const watermark: ValueCheck = scalar((value, name) => freeBytesAt(value, 0, name));

export const tierList: ValueCheck = (value, name) => {
  const unknown = String(value)
    .split(',')
    .find((tier) => !DATA_TIERS.includes(tier.trim()));
  if (value === '' || unknown === undefined) return;
  throw illegalArgument(`setting [${name}] takes tiers among ${DATA_TIERS.join(', ')}, not [${unknown}]`);
};

export const replicaRange: ValueCheck = satisfying((value) => {
  const [, least, most] = /^(\d+)-(\d+|all)$/.exec(value) ?? [];
  return value === 'false' || most === 'all' || Number(least) <= Number(most);
}, 'false, or a range such as 0-1 or 0-all');
