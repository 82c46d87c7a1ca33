import { cidrRange, formatIp, parseIp } from '#mapping';
import { type DslObject, sequence } from '#query';
import type { Aggregator } from '../aggregator';
import { checked } from '../options';
import type { BucketKey } from '../result';
import { compareKeys } from '../rows/key';
import { ceilingId } from '../rows/key-table';
import { FieldOptions } from '../values/field-options';
import { collectEveryBucket, fixedBucketsReducer, type PartialBucket } from './bucket-partials';
import { readRanges } from './range';
import { rangeKeys } from './range-keys';

/** The bounds are addresses as they are stored. `to` is not in the range. */
interface IpRange {
  readonly key?: string;
  readonly from?: string;
  readonly to?: string;
}

export function parseIpRange(options: DslObject): Aggregator<PartialBucket[]> {
  const field = new FieldOptions(options, ['ip']);
  const ranges = readRanges(options, (range) => checked(() => readRange(range))).sort(compareRanges);
  const isKeyed = options.boolean('keyed') ?? false;
  return {
    shape: 'multi-bucket',
    async collect(selection, context, children) {
      const addresses = await field.bind(context).keys(selection);
      const bounds = [];
      for (const { from, to } of ranges) {
        bounds.push({
          from: await ceilingId(addresses, from ?? null),
          to: to ? await ceilingId(addresses, to) : Infinity,
        });
      }
      const values = sequence(addresses.counts.length);
      const parts = addresses.entries().map(({ slice, ids }) => ({ slice, at: ids, values }));
      return collectEveryBucket(
        selection,
        { table: rangeKeys(parts, bounds), withEmpty: true },
        context,
        children,
      );
    },
    reducer(context, children) {
      const described = ranges.map((range) => describeRange(range, isKeyed));
      const reduce = fixedBucketsReducer(described, context, children);
      // Unlike the other ranges, OpenSearch lists none under a bucket that only fills a gap in a histogram.
      return (partials) => ({
        type: 'ip_range',
        buckets: partials.length > 0 ? reduce(partials) : [],
        isKeyed,
      });
    },
  };
}

function readRange(range: DslObject): IpRange {
  const [key, mask, from, to] = ['key', 'mask', 'from', 'to'].map((name) => range.string(name));
  if (mask === undefined) return { key, from: from && parseIp(from), to: to && parseIp(to) };
  if ((from ?? to) !== undefined) throw range.error('can have [mask], or [from] and [to], but not both');
  const block = cidrRange(mask);
  return {
    key: key ?? mask,
    from: block.from === parseIp('::') ? undefined : block.from,
    to: addressAfter(block.to),
  };
}

/** A stored address is 32 hexadecimal digits. Nothing comes after the last. */
function addressAfter(address: string): string | undefined {
  const next = (BigInt(`0x${address}`) + 1n).toString(16).padStart(address.length, '0');
  return next.length === address.length ? next : undefined;
}

function compareRanges(a: IpRange, b: IpRange): number {
  const byEnd = a.to && b.to ? compareKeys(a.to, b.to) : Number(!a.to) - Number(!b.to);
  return compareKeys(a.from ?? null, b.from ?? null) || byEnd;
}

function describeRange(range: IpRange, isKeyed: boolean): BucketKey {
  const [from, to] = [range.from, range.to].map((address) => (address ? formatIp(address) : undefined));
  const label = range.key ?? `${from ?? '*'}-${to ?? '*'}`;
  return { key: label, label, fields: { key: isKeyed ? undefined : label, from, to } };
}
