import { getOwn, RawNumber, stringifyJson } from '#json';
import type { Data } from './suite';

/** The last response, and the values that `set` steps have kept. Suite files name them with `$`. */
export class Stash {
  response: Data;
  private readonly values = new Map<string, Data>();

  keep(name: string, path: string): void {
    this.values.set(name, this.lookUp(path));
  }

  /** Follows a path such as `hits.hits.0._id` into the last response. A backslash escapes a dot. */
  lookUp(path: string | null): Data {
    const keys = (path ?? '').split(/(?<!\\)\./).filter((key) => key !== '' && key !== '$body');
    return keys.reduce((value, key) => {
      if (typeof value !== 'object' || value === null) return undefined;
      if (key === '_arbitrary_key_') return Object.keys(value)[0];
      return getOwn(value, asText(this.fill(key.replaceAll('\\.', '.'))));
    }, this.response);
  }

  /** Puts kept values in the place of their names, at any depth. */
  fill(value: Data): Data {
    if (Array.isArray(value)) return value.map((item) => this.fill(item));
    if (isRecord(value)) {
      return Object.fromEntries(Object.entries(value).map((entry) => entry.map((item) => this.fill(item))));
    }
    if (typeof value !== 'string') return value;
    if (value.startsWith('$body.')) return this.lookUp(value);
    if (value.startsWith('$') && this.values.has(value.slice(1))) return this.values.get(value.slice(1));
    return value.replace(/\$\{(\w+)\}/g, (whole, name) => asText(this.values.get(name) ?? whole));
  }
}

export function isRecord(value: Data): boolean {
  return (
    typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof RawNumber)
  );
}

/** A value as it stands in an address. */
export function asText(value: Data): string {
  if (Array.isArray(value)) return value.map(asText).join(',');
  return typeof value === 'string' ? value : stringifyJson(value);
}
