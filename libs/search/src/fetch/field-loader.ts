import { ordinalsOf } from '#aggregations';
import { illegalArgument } from '#errors';
import type { JsonValue } from '#json';
import type { FieldType, ValueFormat } from '#mapping';
import { isWildcard } from '#notation';
import { exactValue } from '#query';
import type { Hit } from '#segments';
import type { FieldRequest, HitOptions } from '../request/hit-options';
import { checkLimit } from '../request/index-limits';
import type { ShardContext } from '../shard/shard-context';
import type { HitSource } from './hit-source';

const IGNORED = '_ignored';

interface ColumnField {
  name: string;
  field: FieldType;
  format: ValueFormat;
}

/** Makes the `fields` of hits, from `stored_fields`, `docvalue_fields` and `fields`. */
export class FieldLoader {
  private readonly stored: string[];
  private readonly columns: ColumnField[];
  private readonly fetched: FieldRequest[];

  /** The collapsed field is shown unasked. */
  constructor(
    private readonly context: ShardContext,
    options: HitOptions & { collapse?: { field: string } },
  ) {
    const { mapping, settings } = context;
    this.stored = [...new Set(options.storedFields.flatMap((pattern) => this.storedNames(pattern)))];
    this.columns = options.docvalueFields.flatMap((request) => this.columnFields(request));
    const asked = options.docvalueFields.flatMap(({ field }) =>
      isWildcard(field) ? mapping.fieldsMatching(field) : field,
    );
    checkLimit(settings, 'index.max_docvalue_fields_search', asked.length, 'The number of [docvalue_fields]');
    const collapsed = options.collapse?.field;
    if (collapsed !== undefined && !this.columns.some(({ name }) => name === collapsed)) {
      this.columns.push(...this.columnFields({ field: collapsed }));
    }
    this.fetched = options.fields.flatMap(({ field, format }) =>
      mapping.fieldsMatching(field).map((name) => ({ field: name, format })),
    );
    if (this.fetched.length > 0 && !mapping.source.enabled) {
      throw illegalArgument(
        `[fields] are read from [_source], which [${context.subject.index}] has turned off`,
      );
    }
  }

  get isEmpty(): boolean {
    return this.stored.length + this.columns.length + this.fetched.length === 0;
  }

  /** A delete has no `source`. */
  async load(hit: Hit, source: HitSource | undefined): Promise<Map<string, JsonValue[]> | undefined> {
    const { mapping } = this.context;
    const fields = new Map<string, JsonValue[]>();
    for (const column of this.columns) {
      fields.set(column.name, [
        ...(fields.get(column.name) ?? []),
        ...(await this.columnValues(hit, column)),
      ]);
    }
    if (source) {
      for (const name of this.stored) fields.set(name, mapping.storedValues(name, source.document));
      for (const { field, format } of this.fetched)
        fields.set(field, mapping.fetchValues(field, source.document, { format }));
    }
    for (const [name, values] of fields) if (values.length === 0) fields.delete(name);
    return fields.size > 0 ? fields : undefined;
  }

  /** The fields whose values in this version were malformed, and left out of the index. */
  async ignored({ segment, row }: Hit): Promise<string[] | undefined> {
    const column = await segment.ordinals(IGNORED);
    const ordinals = column?.values.subarray(
      column.starts?.[row] ?? row,
      column.starts?.[row + 1] ?? row + 1,
    );
    if (!ordinals?.length) return undefined;
    const names = (await segment.terms(IGNORED))!;
    return Promise.all(Array.from(ordinals, (ordinal) => names.term(ordinal)));
  }

  private storedNames(pattern: string): string[] {
    const { mapping } = this.context;
    if (mapping.object(pattern))
      throw illegalArgument(`[stored_fields] takes leaf fields, and [${pattern}] is an object`);
    return mapping.fieldsMatching(pattern).filter((name) => mapping.field(name)?.stored);
  }

  private columnFields({ field: pattern, format }: FieldRequest): ColumnField[] {
    const { mapping } = this.context;
    return mapping.fieldsMatching(pattern).flatMap((name) => {
      const field = mapping.field(name)!;
      if (isWildcard(pattern) && !field.aggregatable) return [];
      field.requireAggregatable();
      return [{ name, field, format: field.format({ format }) }];
    });
  }

  private async columnValues({ segment, row }: Hit, { field, format }: ColumnField): Promise<JsonValue[]> {
    const constant = this.context.constantOf(field);
    if (constant !== undefined) return [constant];
    const numbers = field.storage === 'number' ? await segment.numbers(field.name) : undefined;
    const column = numbers ?? (await ordinalsOf(segment, field));
    if (!column) return [];
    const terms = numbers ? undefined : await segment.terms(field.name);
    const shown: JsonValue[] = [];
    for (let i = column.starts?.[row] ?? row; i < (column.starts?.[row + 1] ?? row + 1); i++) {
      const value = column.values[i];
      if (terms) shown.push(format.show(await terms.term(value)));
      else
        shown.push(
          format.show(field.family === 'decimal' ? value : exactValue(value, numbers?.residuals?.[i])),
        );
    }
    return shown;
  }
}
