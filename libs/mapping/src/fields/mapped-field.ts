import type { Analyzers } from '#analysis';
import { illegalArgument } from '#errors';
import type { Settings } from '#events';
import { type JsonObject, type JsonValue, RawNumber } from '#json';
import type { FieldDefinition } from '../definition/definitions';
import type {
  FieldFamily,
  FieldType,
  FormatOptions,
  RangeBounds,
  SearchOptions,
  Sought,
  StoredValue,
  TextSearch,
  ValueFormat,
} from '../field-type';
import type { IndexedField } from '../parsed-document';

/** One value of a source that is not null. */
export type Scalar = string | number | boolean | RawNumber;

export interface IndexContext {
  settings: Settings;
  analyzers: Analyzers;
}

export interface FieldSetup extends IndexContext {
  name: string;
  definition: FieldDefinition;
  nestedPath?: string;
}

export const NOTHING: Sought = { kind: 'nothing' };

/** A field type together with what parsing and fetching need of it. */
export abstract class MappedField implements FieldType {
  readonly name: string;
  readonly type: string;
  readonly definition: FieldDefinition;
  readonly nestedPath?: string;
  readonly unitsPerMillisecond: number = 1;
  readonly constant?: string;
  readonly text?: TextSearch;
  readonly indexed: boolean;
  readonly aggregatable: boolean;
  readonly stored: boolean;
  readonly boost: number;
  readonly meta?: JsonObject;
  readonly ignoresMalformed: boolean;
  readonly multiFields: MappedField[] = [];
  readonly copyTo: readonly string[];
  /** Where its values go. A field that can be neither searched nor aggregated takes no room in a segment. */
  readonly target?: IndexedField;

  protected constructor(
    { name, definition, nestedPath, settings }: FieldSetup,
    readonly family: FieldFamily,
    readonly storage: FieldType['storage'],
  ) {
    this.name = name;
    this.type = definition.type;
    this.definition = definition;
    this.nestedPath = nestedPath;
    this.indexed = definition.index ?? family !== 'binary';
    this.aggregatable = definition.doc_values ?? family !== 'binary';
    this.stored = definition.store ?? false;
    this.boost = definition.boost ?? 1;
    this.meta = definition.meta;
    this.copyTo = definition.copy_to ?? [];
    const canBeMalformed = family === 'ip' || (storage === 'number' && family !== 'boolean');
    this.ignoresMalformed =
      canBeMalformed &&
      (definition.ignore_malformed ?? settings['index.mapping.ignore_malformed'] === 'true');
    if (storage !== 'text' && (this.indexed || this.aggregatable || this.stored))
      this.target = { name, storage };
  }

  /** What a segment holds for a value of a source, if anything. Throws an `AnnalError` for a malformed one. */
  abstract store(value: Scalar): StoredValue | undefined;
  abstract term(value: JsonValue, options: SearchOptions): Sought;
  abstract range(bounds: RangeBounds, options: SearchOptions): Sought;
  protected abstract readonly plainFormat: ValueFormat;

  get searchable(): boolean {
    return this.indexed || this.aggregatable;
  }

  /** What stands in for a null. */
  get nullValue(): Scalar | undefined {
    const value = this.definition.null_value;
    return typeof value === 'bigint' ? new RawNumber(String(value)) : value;
  }

  requireSearchable(): void {
    if (this.searchable) return;
    throw illegalArgument(
      `Cannot search on field [${this.name}] since it is not indexed; reindex with [index] on`,
    );
  }

  requireAggregatable(): void {
    if (this.aggregatable) return;
    throw illegalArgument(
      `field [${this.name}] of type [${this.type}] has no doc values, so it cannot be sorted or aggregated; reindex with [doc_values] on`,
    );
  }

  format({ format, timeZone }: FormatOptions = {}): ValueFormat {
    if (format !== undefined) throw this.hasNoUseFor('formats');
    if (timeZone !== undefined) throw this.hasNoUseFor('time zones');
    return this.plainFormat;
  }

  sortFormat(): ValueFormat {
    return this.plainFormat;
  }

  /** How the `fields` option of a search shows values. */
  fetchFormat(format?: string): ValueFormat {
    if (format !== undefined) throw this.hasNoUseFor('formats');
    return this.format();
  }

  /** A value of a source as the `fields` option shows it. */
  fetch(value: Scalar, format: ValueFormat): JsonValue | undefined {
    const stored = this.store(value);
    return stored === undefined ? undefined : format.show(stored);
  }

  protected hasNoUseFor(feature: string): Error {
    return illegalArgument(`Field [${this.name}] of type [${this.type}] does not support custom ${feature}`);
  }
}

export function termRange(bounds: RangeBounds, termOf: (value: JsonValue) => string): Sought {
  const { from, to, includeFrom, includeTo } = bounds;
  return {
    kind: 'terms',
    from: from == null ? undefined : termOf(from),
    to: to == null ? undefined : termOf(to),
    includeFrom,
    includeTo,
  };
}

export function numberRange(min: number | bigint, max: number | bigint): Sought {
  return min <= max ? { kind: 'numbers', min, max } : NOTHING;
}
