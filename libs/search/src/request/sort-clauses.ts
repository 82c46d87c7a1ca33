import { illegalArgument, invalidRequest, unsupported } from '#errors';
import { isJsonObject, type JsonValue } from '#json';
import { DslObject, OPTION_ERROR, parsingError, type Scalar } from '#query';

/** Fields of one sort. Each candidate holds a value of each, and real sorts have a handful. */
const MAX_SORT_CLAUSES = 256;

const MODES = ['min', 'max', 'sum', 'avg', 'median'] as const;
const NUMERIC_TYPES = ['long', 'double', 'date', 'date_nanos', 'unsigned_long'] as const;
const NOT_BUILT = new Set(['_script', '_geo_distance', '_geoDistance']);

/** Which of a document's several values it is sorted by. */
export type SortMode = (typeof MODES)[number];
export type NumericType = (typeof NUMERIC_TYPES)[number];

/** Which nested objects lend their values to the document. */
export interface NestedSort {
  path: string;
  filter?: JsonValue;
  maxChildren?: number;
  nested?: NestedSort;
}

export interface SortClause {
  /** A field, `_score`, `_doc` or `_shard_doc`. */
  field: string;
  descending: boolean;
  /** Whether documents with no value come first. */
  missingFirst?: boolean;
  /** The value that they are given instead. */
  missing?: Scalar;
  mode?: SortMode;
  unmappedType?: string;
  numericType?: NumericType;
  format?: string;
  nested?: NestedSort;
}

/** The order of a search that names none. */
export const BY_RELEVANCE: readonly SortClause[] = [{ field: '_score', descending: true }];

export function isRelevance(sort: readonly SortClause[]): boolean {
  return sort.length === 1 && leadsWithRelevance(sort);
}

export function leadsWithRelevance([first]: readonly SortClause[]): boolean {
  return first.field === '_score' && first.descending;
}

/** Whether the clause sorts by index, shard and `_seq_no`. */
export function isDocumentOrder({ field }: SortClause): boolean {
  return field === '_doc' || field === '_shard_doc';
}

/** Reads the items of `sort`. The result is never empty. */
export function parseSort(items: JsonValue[] = []): readonly SortClause[] {
  const clauses = items.flatMap((item) => {
    if (typeof item === 'string') return [parseClause(item, {})];
    if (!isJsonObject(item)) throw illegalArgument('each item of [sort] must be a field name or an object');
    return Object.entries(item).map(([field, options]) =>
      parseClause(field, typeof options === 'string' ? { order: options } : options),
    );
  });
  if (clauses.length > MAX_SORT_CLAUSES)
    throw illegalArgument(`[sort] has a limit of ${MAX_SORT_CLAUSES} fields`);
  if (clauses.filter(({ field }) => field === '_shard_doc').length > 1)
    throw invalidRequest('[sort] has [_shard_doc] twice');
  return clauses.length > 0 ? clauses : BY_RELEVANCE;
}

function parseClause(field: string, json: JsonValue): SortClause {
  if (NOT_BUILT.has(field)) throw unsupported(`sorting by [${field}]`);
  const read = (options: DslObject): SortClause => {
    const order = options.oneOf('order', ['asc', 'desc']) ?? (field === '_score' ? 'desc' : 'asc');
    const clause = { field, descending: order === 'desc' };
    return field === '_score' ? clause : { ...clause, ...readFieldOptions(options) };
  };
  return DslObject.read(json, `sort on ${field}`, read, OPTION_ERROR);
}

function readFieldOptions(options: DslObject): Partial<SortClause> {
  const missing = options.scalar('missing');
  return {
    missingFirst: missing === '_first',
    missing: missing === '_first' || missing === '_last' ? undefined : missing,
    mode: options.oneOf('mode', MODES),
    unmappedType: options.string('unmapped_type'),
    numericType: options.oneOf('numeric_type', NUMERIC_TYPES),
    format: options.string('format'),
    nested: options.object('nested', readNested) ?? readOlderNested(options),
  };
}

function readNested(options: DslObject): NestedSort {
  const sort = {
    path: options.string('path') ?? options.missing('path'),
    filter: options.value('filter'),
    maxChildren: options.integer('max_children', 0),
    nested: options.object('nested', readNested),
  };
  if (sort.nested && sort.maxChildren !== undefined) {
    throw parsingError('[max_children] belongs on the innermost level of a nested sort');
  }
  return sort;
}

function readOlderNested(options: DslObject): NestedSort | undefined {
  const path = options.string('nested_path');
  return path === undefined ? undefined : { path, filter: options.value('nested_filter') };
}
