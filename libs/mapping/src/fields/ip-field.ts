import type { JsonValue } from '#json';
import type { RangeBounds, Sought } from '../field-type';
import { cidrRange, parseIp } from '../values/ip';
import { IP_FORMAT, readText } from '../values/value-formats';
import { type FieldSetup, MappedField, type Scalar, termRange } from './mapped-field';

export class IpField extends MappedField {
  protected readonly plainFormat = IP_FORMAT;

  constructor(setup: FieldSetup) {
    super(setup, 'ip', 'keyword');
  }

  store(value: Scalar): string {
    return parseIp(String(value));
  }

  term(value: JsonValue): Sought {
    const text = readText(value);
    if (!text.includes('/')) return { kind: 'term', term: parseIp(text) };
    return { kind: 'terms', ...cidrRange(text), includeFrom: true, includeTo: true };
  }

  range(bounds: RangeBounds): Sought {
    return termRange(bounds, (value) => parseIp(readText(value)));
  }
}
