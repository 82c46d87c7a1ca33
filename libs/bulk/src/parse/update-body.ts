import { AnnalError, invalidRequest, unsupported } from '#errors';
import { parseSource, type SourceObject, stringifyJson, toPlain } from '#json';
import { suggest } from '#notation';
import { parseSourceFilter, type SourceFilter } from '#source';

const FIELDS = [
  'doc',
  'upsert',
  'doc_as_upsert',
  'detect_noop',
  'scripted_upsert',
  '_source',
  'if_seq_no',
  'if_primary_term',
];

export interface UpdateBody {
  /** JSON text, with numbers and key order as they were sent. */
  doc: string;
  upsert?: string;
  detectNoop: boolean;
  sourceFilter?: SourceFilter;
  comparison: { if_seq_no?: number; if_primary_term?: number };
}

/** Whether an object has the form of an update's body, and so is not itself the fields to change. */
export function isUpdateBody(body: SourceObject): boolean {
  const instructs = body.get('doc') instanceof Map || body.has('script');
  return instructs && [...body.keys()].every((name) => name === 'script' || FIELDS.includes(name));
}

/** Read by hand: it is on the path of each item of a bulk, and its documents must lose nothing. */
export function parseUpdate(text: string): UpdateBody {
  const body = parseSource(text);
  if (!(body instanceof Map)) throw malformed('an update must be an object, such as {"doc": {…}}');
  if (body.has('script') || flagOf(body, 'scripted_upsert')) {
    throw unsupported('[script] in an update', 'send the changed fields as [doc]');
  }
  for (const name of body.keys()) {
    if (!FIELDS.includes(name)) throw malformed(`unknown field [${name}]${suggest(name, FIELDS)}`);
  }
  const doc = documentOf(body, 'doc');
  if (doc === undefined) throw invalidRequest('doc is missing; send the changed fields as {"doc": {…}}');
  const upsert = documentOf(body, 'upsert');
  const filter = body.get('_source');
  return {
    doc,
    upsert: flagOf(body, 'doc_as_upsert') ? doc : upsert,
    detectNoop: flagOf(body, 'detect_noop') ?? true,
    sourceFilter: filter === undefined ? undefined : parseSourceFilter(toPlain(filter)),
    comparison: { if_seq_no: countOf(body, 'if_seq_no'), if_primary_term: countOf(body, 'if_primary_term') },
  };
}

function documentOf(body: SourceObject, name: string): string | undefined {
  const value = body.get(name);
  if (value === undefined) return undefined;
  if (value instanceof Map) return stringifyJson(value);
  throw malformed(`[${name}] must be an object`);
}

function flagOf(body: SourceObject, name: string): boolean | undefined {
  const value = body.get(name);
  if (value === undefined || typeof value === 'boolean') return value;
  if (value === 'true' || value === 'false') return value === 'true';
  throw malformed(`[${name}] must be true or false`);
}

function countOf(body: SourceObject, name: string): number | undefined {
  const value = body.get(name);
  if (value === undefined || Number.isInteger(value)) return value as number | undefined;
  throw malformed(`[${name}] must be a whole number`);
}

function malformed(problem: string): AnnalError {
  return new AnnalError('x_content_parse_exception', problem);
}
