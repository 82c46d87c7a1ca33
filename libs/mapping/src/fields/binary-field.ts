import { illegalArgument } from '#errors';
import type { JsonValue } from '#json';
import type { Sought } from '../field-type';
import { BINARY_FORMAT } from '../values/value-formats';
import { type FieldSetup, MappedField, type Scalar } from './mapped-field';

function isBase64(text: string): boolean {
  const compact = text.replace(/\s/g, '');
  return compact.length % 4 === 0 && /^[A-Za-z0-9+/]*={0,2}$/.test(compact);
}

export class BinaryField extends MappedField {
  protected readonly plainFormat = BINARY_FORMAT;

  constructor(setup: FieldSetup) {
    super(setup, 'binary', 'keyword');
  }

  override get searchable(): boolean {
    return false;
  }

  store(value: Scalar): string | undefined {
    if (!this.target) return undefined;
    if (typeof value !== 'string' || !isBase64(value))
      throw illegalArgument('a binary value must be in Base64');
    // Without doc values, only `exists` looks at what is stored.
    return this.aggregatable ? Buffer.from(value, 'base64').toString('hex') : '';
  }

  override fetch(value: Scalar): JsonValue {
    return String(value);
  }

  override requireSearchable(): never {
    throw illegalArgument(`the binary field [${this.name}] cannot be searched`);
  }

  term(): Sought {
    return this.requireSearchable();
  }

  range(): Sought {
    return this.requireSearchable();
  }
}
