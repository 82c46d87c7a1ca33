import { messageOf } from '#errors';
import { RawNumber, readSource, type SourceObject, type SourceValue, stringifyJson } from '#json';
import { badInput, type Operation } from '../operation';
import type { JsonRecord } from './json-records';

export interface JsonDocument {
  line: number;
  fields: SourceObject;
  /** The text as it was written, less its white space. */
  compact: string;
}

export function parseRecord({ line, text }: JsonRecord): JsonDocument {
  try {
    const { value, compact } = readSource(text.trimEnd());
    return { line, fields: value as SourceObject, compact };
  } catch (error) {
    const [, problem, lineInRecord] = /^(.*) at line (\d+), column \d+$/s.exec(messageOf(error)) ?? [];
    if (problem === undefined) throw error;
    throw badInput(
      line + Number(lineInRecord) - 1,
      problem.replace('the end of the input', 'the end of the line'),
    );
  }
}

/** The value under a name, in which dots may stand for nesting. */
function valueAt(fields: SourceObject, path: string): SourceValue | undefined {
  if (fields.has(path)) return fields.get(path);
  for (let dot = path.indexOf('.'); dot >= 0; dot = path.indexOf('.', dot + 1)) {
    const inner = fields.get(path.slice(0, dot));
    if (inner instanceof Map) return valueAt(inner, path.slice(dot + 1));
  }
  return undefined;
}

/** A field that identifies a document, as text with every digit. */
export function keyAt(fields: SourceObject, path: string, line: number): string {
  const value = valueAt(fields, path);
  if (value == null || value === '') throw badInput(line, `the record has no value for [${path}]`);
  if (typeof value === 'string' || typeof value === 'number' || value instanceof RawNumber)
    return String(value);
  throw badInput(line, `[${path}] must be a string or a number to identify a document`);
}

/** A plain document, one that has its `_id` among its fields, or a line of an export. */
export function documentOperation({ line, fields, compact }: JsonDocument, idField?: string): Operation {
  const metadata: SourceObject = new Map();
  if (fields.has('_id')) metadata.set('_id', keyAt(fields, '_id', line));
  if (fields.has('_routing')) metadata.set('routing', keyAt(fields, '_routing', line));
  if (fields.has('_id') && fields.get('_op') === 'delete') return { line, action: 'delete', metadata };

  const wrapped = fields.get('_source');
  const source = wrapped instanceof Map && fields.has('_id') ? wrapped : fields;
  const isAsWritten = source === fields && metadata.size === 0;
  if (idField !== undefined) metadata.set('_id', keyAt(idField === '_id' ? fields : source, idField, line));
  fields.delete('_id');
  fields.delete('_routing');
  return { line, action: 'index', metadata, body: isAsWritten ? compact : stringifyJson(source) };
}
