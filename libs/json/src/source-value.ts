/** A number that a double would not give back as it was written: `1.0`, `1.10`, `1e3`, `9007199254740993`. */
export class RawNumber {
  constructor(readonly text: string) {}

  get isInteger(): boolean {
    return !/[.eE]/.test(this.text);
  }

  toString(): string {
    return this.text;
  }
}

/**
 * JSON with nothing lost: objects are Maps, so keys keep their order and none is special, and `String(n)`
 * of a number or a `RawNumber` is the text that was sent.
 */
export type SourceValue = null | boolean | string | number | RawNumber | SourceValue[] | SourceObject;
export type SourceObject = Map<string, SourceValue>;

/** Deep equality, in which the order of keys does not count and the spelling of a number does. */
export function sourceEquals(a: SourceValue | undefined, b: SourceValue | undefined): boolean {
  if (a instanceof Map) {
    return (
      b instanceof Map && a.size === b.size && [...a].every(([key, value]) => sourceEquals(value, b.get(key)))
    );
  }
  if (Array.isArray(a)) {
    return Array.isArray(b) && a.length === b.length && a.every((value, i) => sourceEquals(value, b[i]));
  }
  return a instanceof RawNumber ? b instanceof RawNumber && a.text === b.text : a === b;
}
