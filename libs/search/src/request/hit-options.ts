import { illegalArgument } from '#errors';
import { type HighlightRequest, parseHighlight } from '#highlight';
import { isJsonObject, type JsonValue } from '#json';
import { DslObject, OPTION_ERROR } from '#query';
import { parseSourceFilter, type SourceFilter, WHOLE_SOURCE } from '#source';
import { parseSort, type SortClause } from './sort-clauses';

const NO_SOURCE: SourceFilter = { ...WHOLE_SOURCE, fetch: false };

export interface FieldRequest {
  /** A name, or a pattern with `*`. */
  field: string;
  format?: string;
}

/** Which hits to return and what each shows. A search, `inner_hits` and `top_hits` have these in common. */
export interface HitOptions {
  from: number;
  size: number;
  sort: readonly SortClause[];
  trackScores: boolean;
  source: SourceFilter;
  /** False where `stored_fields` is `_none_`, which leaves out `_id` too. */
  showsIdentity: boolean;
  storedFields: string[];
  docvalueFields: FieldRequest[];
  fields: FieldRequest[];
  highlight?: HighlightRequest;
  explain: boolean;
  version: boolean;
  seqNoPrimaryTerm: boolean;
}

export function readHitOptions(options: DslObject, defaultSize: number): HitOptions {
  refuseUnlessEmpty(options, 'script_fields');
  const highlight = options.value('highlight');
  const fields = readFieldRequests(options, 'fields');
  return {
    from: options.integer('from', 0) ?? 0,
    size: options.integer('size', 0) ?? defaultSize,
    sort: parseSort(options.list('sort')),
    trackScores: options.boolean('track_scores') ?? false,
    ...readStoredParts(options, fields),
    docvalueFields: readFieldRequests(options, 'docvalue_fields'),
    fields,
    highlight: highlight === undefined ? undefined : parseHighlight(highlight),
    explain: options.boolean('explain') ?? false,
    version: options.boolean('version') ?? false,
    seqNoPrimaryTerm: options.boolean('seq_no_primary_term') ?? false,
  };
}

/** Whether ranking or showing the hits takes their scores. */
export function needsScores({ sort, trackScores }: HitOptions): boolean {
  return trackScores || sort.some(({ field }) => field === '_score');
}

/** Refuses sections that are not built. Dashboards send them empty with every search, which asks for nothing. */
export function refuseUnlessEmpty(options: DslObject, ...keys: string[]): void {
  for (const key of keys) {
    const section = options.value(key);
    if (!isJsonObject(section) || Object.keys(section).length > 0) options.refuse(key);
  }
}

function readStoredParts(
  options: DslObject,
  fields: FieldRequest[],
): Pick<HitOptions, 'source' | 'showsIdentity' | 'storedFields'> {
  const json = options.value('_source');
  const source = json === undefined ? undefined : parseSourceFilter(json);
  const stored = options.strings('stored_fields');
  if (!stored?.includes('_none_')) {
    const byDefault = !stored || stored.includes('_source') ? WHOLE_SOURCE : NO_SOURCE;
    return { source: source ?? byDefault, showsIdentity: true, storedFields: stored ?? [] };
  }
  if (stored.length > 1 || source?.fetch || fields.length > 0) {
    throw illegalArgument(
      '[stored_fields] of [_none_] cannot go with other stored fields, [_source] or [fields]',
    );
  }
  return { source: NO_SOURCE, showsIdentity: false, storedFields: [] };
}

function readFieldRequests(options: DslObject, key: string): FieldRequest[] {
  return options.list(key)?.map((item) => parseFieldRequest(item, key)) ?? [];
}

function parseFieldRequest(json: JsonValue, name: string): FieldRequest {
  if (typeof json === 'string') return { field: json };
  const read = (request: DslObject): FieldRequest => {
    const format = request.string('format');
    // Older clients still send this word for the default.
    return {
      field: request.string('field') ?? request.missing('field'),
      format: format === 'use_field_mapping' ? undefined : format,
    };
  };
  return DslObject.read(json, name, read, OPTION_ERROR);
}
