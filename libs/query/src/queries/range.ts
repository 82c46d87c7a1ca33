import type { RangeBounds } from '#mapping';
import { MATCH_NONE } from '../compound/all-or-none';
import type { DslObject, Scalar } from '../dsl/dsl-object';
import { readFieldQuery } from '../dsl/query-body';
import { fieldExists } from '../fields/field-exists';
import type { QueryReader } from '../query-parser';

export const range: QueryReader = (body, parser) =>
  readFieldQuery(body, 'range', undefined, (name, options) => {
    const [from, includeFrom] = readEnd(options, 'gt', 'from', 'include_lower');
    const [to, includeTo] = readEnd(options, 'lt', 'to', 'include_upper');
    const bounds: RangeBounds = { from, to, includeFrom, includeTo };
    const format = { format: options.string('format'), timeZone: options.string('time_zone') };
    // A field holds points, for which the three relations are the same.
    options.oneOf('relation', ['intersects', 'within', 'contains']);
    if (from === undefined && to === undefined) return fieldExists(name, parser);
    return parser.field(name)?.range(bounds, format) ?? MATCH_NONE;
  });

function readEnd(
  options: DslObject,
  strict: string,
  plain: string,
  flag: string,
): [Scalar | undefined, boolean] {
  const keys = [strict, `${strict}e`, plain].filter((key) => options.scalar(key) !== undefined);
  if (keys.length > 1) throw options.error(`has both [${keys[0]}] and [${keys[1]}]; give each end once`);
  const [key = plain] = keys;
  return [options.scalar(key), options.boolean(flag) ?? key !== strict];
}
